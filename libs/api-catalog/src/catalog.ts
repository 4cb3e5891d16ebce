import type { Tenant } from '#libs/tenants';
import { ApiResource, ApiScope, IdentityResource, type Scope } from './catalog.records.js';

/** The enabled scopes and resources of a tenant. */
export interface Catalog {
  readonly apiScopes: readonly Scope[];
  readonly identityResources: readonly Scope[];
  readonly apiResources: readonly ApiResource[];
}

export function catalogOf(tenant: Tenant): Promise<Catalog> {
  return tenant.cached('catalog', async () => {
    const enabled = { where: { isEnabled: true } };
    const [apiScopes, identityResources, apiResources] = await Promise.all([
      tenant.records(ApiScope).all(enabled),
      tenant.records(IdentityResource).all(enabled),
      tenant.records(ApiResource).all(enabled),
    ]);
    return { apiScopes, identityResources, apiResources };
  });
}

/** For the protocol endpoints: by the exact name, and from the cache. */
export async function findEnabledResource(
  tenant: Tenant,
  name: string,
): Promise<ApiResource | undefined> {
  return (await catalogOf(tenant)).apiResources.find((resource) => resource.name === name);
}
