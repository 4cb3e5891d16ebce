import { Global, Module } from '@nestjs/common';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { TokensModule } from '#libs/tokens';

/** What `AdminGuard` needs, in whichever module a controller stands. */
@Global()
@Module({
  imports: [TokensModule, TenantProvisioningModule],
  exports: [TokensModule, TenantProvisioningModule],
})
export class RoutingModule {}
