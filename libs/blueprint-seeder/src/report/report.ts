import type { Section } from '../kinds.js';

export const PLAN_STATUSES = ['applied', 'planned', 'upToDate', 'inSync', 'drifted'] as const;
export const ACTIONS = ['create', 'update', 'delete', 'adopt', 'release'] as const;
export const KEPT_REASONS = ['added', 'edited', 'deleted'] as const;

export type ShownValue = string | number | boolean | null | readonly string[];

export interface FieldDifference {
  readonly field: string;
  readonly before: ShownValue;
  readonly after: ShownValue;
  /** Both are empty unless the field is a list. */
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

export interface EntityDifference {
  readonly section: Section;
  readonly name: string;
  readonly fields: readonly FieldDifference[];
}

export interface EntityChange extends EntityDifference {
  readonly action: (typeof ACTIONS)[number];
}

export interface KeptEntity extends EntityDifference {
  readonly reason: (typeof KEPT_REASONS)[number];
}

/** A plan in the words of the short format, for people to read. It is fit for a CI log. */
export interface PlanReport {
  readonly blueprintId: string;
  readonly installedVersion: string | null;
  readonly status: (typeof PLAN_STATUSES)[number];
  readonly changes: readonly EntityChange[];
  readonly conflicts: readonly EntityDifference[];
  readonly kept: readonly KeptEntity[];
  readonly warnings: readonly string[];
}
