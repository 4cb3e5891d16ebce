import { Injectable } from '@nestjs/common';
import { API_SCOPE, ApiResources, IDENTITY_RESOURCE, Scopes } from '#libs/api-catalog';
import { Clients } from '#libs/client-store';
import { Groups, Roles } from '#libs/directory';
import type { Tenant } from '#libs/tenants';
import type { Section, StoredEntity } from '../kinds.js';

/** Deletes as the admin API does, so that whatever refers to an entity goes with it. */
@Injectable()
export class EntityRemover {
  constructor(
    private readonly roles: Roles,
    private readonly groups: Groups,
    private readonly scopes: Scopes,
    private readonly apiResources: ApiResources,
    private readonly clients: Clients,
  ) {}

  remove(tenant: Tenant, section: Section, { id, version }: StoredEntity): Promise<void> {
    const target = { key: id };
    // These two are spared if they hold an operator's additions, so they must still be as planned.
    const asPlanned = { key: id, versions: [version] };
    const removals: Record<Section, () => Promise<void>> = {
      roles: () => this.roles.delete(tenant, target),
      groups: () => this.groups.delete(tenant, target),
      identityResources: () => this.scopes.delete(tenant, IDENTITY_RESOURCE, target),
      apiScopes: () => this.scopes.delete(tenant, API_SCOPE, target),
      apiResources: () => this.apiResources.delete(tenant, asPlanned),
      clients: () => this.clients.delete(tenant, asPlanned),
    };
    return removals[section]();
  }
}
