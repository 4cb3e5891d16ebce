import { Module } from '@nestjs/common';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { TenantDumps } from './tenant-dumps.js';
import { TenantRestores } from './tenant-restores.js';

@Module({
  imports: [TenantProvisioningModule],
  providers: [TenantDumps, TenantRestores],
  exports: [TenantDumps, TenantRestores],
})
export class TenantBackupModule {}
