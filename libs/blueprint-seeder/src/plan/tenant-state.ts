import type { Tenant } from '#libs/tenants';
import { AppliedEntity, type InstalledBlueprint } from '../blueprint.records.js';
import { forEachSection, KINDS, type Section, SECTIONS, type StoredEntity } from '../kinds.js';
import type { Blueprint } from '../read/blueprint.js';

/** All that planning needs to know of a tenant. */
export interface TenantState {
  /** Of the blueprint that is being planned. */
  readonly installed: InstalledBlueprint | undefined;
  /** Of every blueprint. */
  readonly applied: readonly AppliedEntity[];
  readonly entities: Readonly<Record<Section, readonly StoredEntity[]>>;
}

export const EMPTY_TENANT: TenantState = {
  installed: undefined,
  applied: [],
  entities: forEachSection(() => []),
};

/**
 * An apply writes a changed entity before the record of it. Reading in the opposite order means that
 * no record read here is ahead of its entity.
 * @param blueprint Leaves out the clients that it cannot touch, of which a tenant may have very many.
 */
export async function readTenantState(
  tenant: Tenant,
  installed?: InstalledBlueprint,
  blueprint?: Blueprint,
): Promise<TenantState> {
  const applied = await tenant.records(AppliedEntity).all();
  const lists = await Promise.all(
    SECTIONS.map((one) =>
      one === 'clients' && blueprint
        ? clientsWithinReach(tenant, blueprint, applied)
        : tenant.records(KINDS[one].type).all(),
    ),
  );
  const entities = forEachSection((section) => lists[SECTIONS.indexOf(section)] ?? []);
  return { installed, applied, entities };
}

/** Those that the blueprint was applied to, and those whose name or id it declares. */
async function clientsWithinReach(
  tenant: Tenant,
  { installationId, declarations }: Blueprint,
  applied: readonly AppliedEntity[],
): Promise<StoredEntity[]> {
  const own = applied.filter((record) => record.installationId === installationId);
  const ids = new Set([
    ...own.map(({ entityId }) => entityId),
    ...declarations.clients.map(({ rtId }) => rtId),
  ]);
  const names = new Set<unknown>(declarations.clients.map(({ name }) => name));
  const clients = [];
  for await (const client of tenant.records(KINDS.clients.type).scan()) {
    if (ids.has(client.id) || names.has(client.clientId)) clients.push(client);
  }
  return clients;
}
