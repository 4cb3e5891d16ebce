import { Injectable } from '@nestjs/common';
import { type Principal, principalOf } from '#libs/access-guard';
import { catalogOf } from '#libs/api-catalog';
import { type Client, Clients } from '#libs/client-store';
import { Clock, toSeconds } from '#libs/clock';
import { effectiveRoleNames, type User, Users } from '#libs/directory';
import { DomainError } from '#libs/errors';
import { Jwts } from '#libs/signing-keys';
import { Tenants } from '#libs/tenant-provisioning';
import type { Tenant } from '#libs/tenants';
import { permittedScopes } from './grant-scopes.js';
import { allowedTenantsOf } from './user-claims.js';

/** The bearer of a token that is still good. Roles, scopes and tenants are today's, not the token's. */
export interface ActiveCaller extends Principal {
  readonly tenant: Tenant;
  readonly client: Client;
  readonly user: User | undefined;
}

/** Judges the service's own access tokens by the present state of all that they stand for. */
@Injectable()
export class AccessTokenInspector {
  constructor(
    private readonly jwts: Jwts,
    private readonly tenants: Tenants,
    private readonly clients: Clients,
    private readonly users: Users,
    private readonly clock: Clock,
  ) {}

  /** @throws DomainError `unauthenticated`, with the reason. */
  async inspect(token: string): Promise<ActiveCaller> {
    const claims = await this.jwts.read('at+jwt', token);
    if (!claims) throw inactive('The token is not an access token that this service signed.');
    if ((claims.exp ?? 0) <= toSeconds(this.clock.now())) throw inactive('The token has expired.');

    const issued = principalOf(claims);
    const tenant = await this.tenants.find(issued.tenantId);
    if (!tenant || tenant.generation !== claims.tenant_generation) {
      throw inactive('The tenant of the token has been deleted or restored.');
    }
    const client = await this.clients.findEnabled(tenant, issued.clientId);
    if (!client || client.id !== claims.client_rtid) {
      throw inactive('The client of the token has been disabled, renamed or deleted.');
    }
    const hasUser = issued.userId !== undefined;
    const user = hasUser ? await this.users.findEnabled(tenant, issued.userId) : undefined;
    if (hasUser && !user) throw inactive('The user of the token has been disabled or deleted.');

    const request = { scopes: issued.scopes, resource: undefined, hasUser };
    return {
      ...issued,
      scopes: permittedScopes(client, await catalogOf(tenant), request).scopes,
      roles: await effectiveRoleNames(tenant, user ?? client),
      allowedTenants: user ? allowedTenantsOf(tenant, user) : [],
      tenant,
      client,
      user,
    };
  }
}

function inactive(reason: string): DomainError {
  return new DomainError('unauthenticated', reason);
}
