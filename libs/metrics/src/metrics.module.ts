import { Module } from '@nestjs/common';
import { SigningKeysModule } from '#libs/signing-keys';
import { TenantsModule } from '#libs/tenants';
import { Metrics } from './metrics.js';
import { SecretExpiry } from './secret-expiry.js';

@Module({ imports: [SigningKeysModule, TenantsModule], providers: [Metrics, SecretExpiry] })
export class MetricsModule {}
