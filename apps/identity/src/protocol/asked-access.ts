import { catalogOf } from '#libs/api-catalog';
import type { Client } from '#libs/client-store';
import type { Access } from '#libs/grants';
import type { Tenant } from '#libs/tenants';
import { grantScopes, type ScopeGrant, splitScopes } from '#libs/tokens';
import type { Parameters } from './parameters.js';

/** What a client asks of a user by `scope` and `resource`, as far as the client may have it. */
export async function readAccess(
  tenant: Tenant,
  client: Client,
  parameters: Parameters,
): Promise<Access> {
  const resource = parameters.get('resource');
  const asked = { scopes: splitScopes(parameters.get('scope')), resource, hasUser: true };
  const { scopes } = grantScopes(client, await catalogOf(tenant), asked);
  return { clientStamp: client.stamp, scopes, resource: resource ?? null };
}

/** What an earlier request comes to by today's configuration. */
export async function resolveAccess(
  tenant: Tenant,
  client: Client,
  { scopes, resource }: Access,
): Promise<ScopeGrant> {
  const asked = { scopes, resource: resource ?? undefined, hasUser: true };
  return grantScopes(client, await catalogOf(tenant), asked);
}
