import { Module } from '@nestjs/common';
import { StorageModule } from '#libs/storage';
import { SecretUsage, SecretUse } from './secret-usage.js';
import { Secrets } from './secrets.js';

@Module({
  imports: [StorageModule.forFeature([SecretUse])],
  providers: [Secrets, SecretUsage],
  exports: [Secrets, SecretUsage],
})
export class SecretsModule {}
