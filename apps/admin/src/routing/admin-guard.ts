import {
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
} from '@nestjs/common';
import { AccessGuard, type Admission } from '#libs/access-guard';
import { Tenants } from '#libs/tenant-provisioning';
import type { Tenant } from '#libs/tenants';
import { CallerAuthenticator } from '#libs/tokens';
import { ADMIN_AUDIENCE } from './permissions.js';

interface AdmittedRequest extends Admission {
  tenant: Tenant;
}

/** Admits the caller first and looks the tenant up second, so strangers cannot probe for tenants. */
@Injectable()
export class AdminGuard implements CanActivate {
  private readonly guard: AccessGuard;

  constructor(
    authenticator: CallerAuthenticator,
    private readonly tenants: Tenants,
  ) {
    this.guard = new AccessGuard(authenticator, [ADMIN_AUDIENCE]);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.guard.canActivate(context);
    const request = context.switchToHttp().getRequest<AdmittedRequest>();
    request.tenant = await this.tenants.require(request.admittedTenantId);
    return true;
  }
}

/** The tenant of the path, or under `/v1/` the caller's own. */
export const CurrentTenant: () => ParameterDecorator = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<AdmittedRequest>().tenant,
);
