import { Global, Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { TokensModule } from '#libs/tokens';

/** What `AdminGuard` needs, in whichever module a controller stands. */
@Global()
@Module({
  imports: [AuditModule, TokensModule, TenantProvisioningModule],
  exports: [AuditModule, TokensModule, TenantProvisioningModule],
})
export class RoutingModule {}
