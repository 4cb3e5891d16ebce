import { Module } from '@nestjs/common';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { Doors } from './doors.js';

@Module({ imports: [TenantProvisioningModule], providers: [Doors], exports: [Doors] })
export class ProtocolModule {}
