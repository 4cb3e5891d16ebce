import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { AccessDenied } from './access-denied.js';
import { type AccessRule, checkAccess } from './access-rule.js';
import { ACCESS_RULE, type Admission } from './decorators.js';
import type { HttpRequest, RequestAuthenticator } from './request-authenticator.js';

type GuardedRequest = HttpRequest &
  Admission & { readonly params?: { readonly tenantId?: string } };

/** Checks each request against its route's rule. The route's tenant is its `:tenantId` parameter. */
export class AccessGuard implements CanActivate {
  private readonly reflector = new Reflector();

  /** @param defaults What holds for every rule that does not say otherwise. */
  constructor(
    private readonly authenticator: RequestAuthenticator,
    private readonly audiences: readonly string[],
    private readonly defaults: AccessRule = {},
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const rule = this.reflector.getAllAndOverride<AccessRule | 'anonymous' | undefined>(
      ACCESS_RULE,
      [context.getHandler(), context.getClass()],
    );
    if (rule === 'anonymous') return true;
    if (!rule) {
      throw new AccessDenied('denied', 'This route declares no access rule, so it is closed.');
    }

    const request = context.switchToHttp().getRequest<GuardedRequest>();
    const caller = await this.authenticator.authenticate(request, { audiences: this.audiences });
    request.admittedTenantId = checkAccess(
      { ...this.defaults, ...rule },
      caller,
      request.params?.tenantId,
    );
    request.caller = caller;
    return true;
  }
}
