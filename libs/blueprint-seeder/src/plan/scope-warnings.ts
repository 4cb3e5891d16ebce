import { OFFLINE_ACCESS } from '#libs/api-catalog';
import { quote } from '#libs/text';
import { located } from '#libs/yaml-reader';
import { listIn, nameOf } from '../kinds.js';
import { type Blueprint, MAX_WARNINGS } from '../read/blueprint.js';
import type { Step } from './plan.js';
import type { TenantState } from './tenant-state.js';

/** A scope may be granted before it exists, but more often its name is misspelt. */
export function unknownScopeWarnings(
  { declarations }: Blueprint,
  steps: readonly Step[],
  { entities }: TenantState,
): string[] {
  const known = new Set([OFFLINE_ACCESS]);
  for (const section of ['apiScopes', 'identityResources'] as const) {
    const ofSection = steps.filter((step) => step.section === section);
    for (const live of entities[section]) known.add(nameOf(section, live));
    for (const { before } of ofSection) if (before) known.delete(nameOf(section, before));
    for (const { after } of ofSection) if (after) known.add(nameOf(section, after));
  }
  const warnings = [...declarations.apiResources, ...declarations.clients].flatMap(
    ({ values, place }) =>
      [...listIn(values, 'scopes'), ...listIn(values, 'allowedScopes')]
        .map(String)
        .filter((scope) => !known.has(scope))
        .map((scope) =>
          located(place, `There is no scope ${quote(scope)} yet, so no token gets it.`),
        ),
  );
  return warnings.slice(0, MAX_WARNINGS);
}
