import { Client } from '#libs/client-store';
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
  const reach = blueprint && (await clientIdsWithinReach(tenant, blueprint));
  const applied = await scanFor(tenant.records(AppliedEntity), (record) => {
    if (!reach || record.section !== 'clients') return true;
    // Another replica may have applied it to a further client just now.
    if (record.installationId === blueprint.installationId) reach.add(record.entityId);
    return reach.has(record.entityId);
  });
  const lists = await Promise.all(
    SECTIONS.map((one) =>
      scanFor<StoredEntity>(
        tenant.records(KINDS[one].type),
        ({ id }) => one !== 'clients' || (reach?.has(id) ?? true),
      ),
    ),
  );
  const entities = forEachSection((section) => lists[SECTIONS.indexOf(section)] ?? []);
  return { installed, applied, entities };
}

/** Of the clients that the blueprint was applied to, and of those whose name or id it declares. */
async function clientIdsWithinReach(
  tenant: Tenant,
  { installationId, declarations }: Blueprint,
): Promise<Set<string>> {
  const names = new Set<unknown>(declarations.clients.map(({ name }) => name));
  const [own, named] = await Promise.all([
    tenant.records(AppliedEntity).all({ where: { section: 'clients', installationId } }),
    scanFor(tenant.records(Client), ({ clientId }) => names.has(clientId)),
  ]);
  return new Set([
    ...own.map(({ entityId }) => entityId),
    ...named.map(({ id }) => id),
    ...declarations.clients.flatMap(({ rtId }) => rtId ?? []),
  ]);
}

async function scanFor<T>(
  records: { scan(): AsyncIterable<T> },
  isWanted: (record: T) => boolean,
): Promise<T[]> {
  const wanted = [];
  for await (const record of records.scan()) if (isWanted(record)) wanted.push(record);
  return wanted;
}
