import {
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { AccessGuard, type Admission } from '#libs/access-guard';
import { AuditLog, type Channel, type Origin, originOf } from '#libs/audit';
import { Tenants } from '#libs/tenant-provisioning';
import type { Tenant } from '#libs/tenants';
import { type ActiveCaller, CallerAuthenticator } from '#libs/tokens';
import { ADMIN_AUDIENCE } from './permissions.js';
import { ReadsQuery, rejectQuery } from './read-query.js';

interface AdmittedRequest extends Admission, FastifyRequest {
  caller: ActiveCaller;
  origin: Origin;
  tenant: Tenant;
}

/** The channel under which the audit log shows a route's changes. */
export const AuditChannel = Reflector.createDecorator<Channel>();

/** Admits the caller first and looks the tenant up second, so strangers cannot probe for tenants. */
@Injectable()
export class AdminGuard implements CanActivate {
  private readonly guard: AccessGuard;

  constructor(
    authenticator: CallerAuthenticator,
    private readonly tenants: Tenants,
    private readonly audit: AuditLog,
    private readonly reflector: Reflector,
  ) {
    this.guard = new AccessGuard(authenticator, [ADMIN_AUDIENCE]);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.guard.canActivate(context);
    const request = context.switchToHttp().getRequest<AdmittedRequest>();
    const tenant = await this.tenants.require(request.admittedTenantId);
    if (!this.reflector.get<true | undefined>(ReadsQuery, context.getHandler()))
      rejectQuery(request.query as object);
    const channel = this.reflector.get(AuditChannel, context.getHandler());
    request.origin = originOf(channel, request, request.caller);
    request.tenant = this.audit.recording(tenant, request.origin);
    return true;
  }
}

/** The tenant of the path, or under `/v1/` the caller's own. Changes through it are audited. */
export const CurrentTenant: () => ParameterDecorator = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<AdmittedRequest>().tenant,
);

/** Who is calling, for events that are no change to a record of the tenant. */
export const CurrentOrigin: () => ParameterDecorator = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<AdmittedRequest>().origin,
);
