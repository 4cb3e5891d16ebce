import { Module } from '@nestjs/common';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { DirectRoutes } from './direct-routes.js';
import { Doors } from './doors.js';

@Module({
  imports: [TenantProvisioningModule],
  providers: [Doors, DirectRoutes],
  exports: [Doors, DirectRoutes],
})
export class ProtocolModule {}
