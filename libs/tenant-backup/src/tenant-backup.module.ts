import { Module } from '@nestjs/common';
import { BlueprintSeederModule } from '#libs/blueprint-seeder';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { TenantDumps } from './tenant-dumps.js';
import { TenantRestores } from './tenant-restores.js';

@Module({
  imports: [BlueprintSeederModule, TenantProvisioningModule],
  providers: [TenantDumps, TenantRestores],
  exports: [TenantDumps, TenantRestores],
})
export class TenantBackupModule {}
