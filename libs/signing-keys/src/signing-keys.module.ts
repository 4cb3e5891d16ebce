import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { StorageModule } from '#libs/storage';
import { TenantsModule } from '#libs/tenants';
import { Jwts } from './jwts.js';
import { KeyRing } from './key-ring.js';
import { KeyRotation } from './key-rotation.js';
import { KeySet } from './key-set.record.js';

@Module({
  imports: [StorageModule.forFeature([KeySet]), AuditModule, TenantsModule],
  providers: [KeyRing, KeyRotation, Jwts],
  exports: [KeyRing, KeyRotation, Jwts],
})
export class SigningKeysModule {}
