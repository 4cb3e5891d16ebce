import type { Tenant } from '#libs/tenants';
import { AppliedEntity, type InstalledBlueprint } from '../blueprint.records.js';
import { forEachSection, KINDS, type Section, SECTIONS, type StoredEntity } from '../kinds.js';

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
 */
export async function readTenantState(
  tenant: Tenant,
  installed?: InstalledBlueprint,
): Promise<TenantState> {
  const applied = await tenant.records(AppliedEntity).all();
  const lists = await Promise.all(SECTIONS.map((one) => tenant.records(KINDS[one].type).all()));
  const entities = forEachSection((section) => lists[SECTIONS.indexOf(section)] ?? []);
  return { installed, applied, entities };
}
