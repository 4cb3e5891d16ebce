import { KINDS, nameOf, SECTIONS } from '../kinds.js';
import type { Step } from '../plan/plan.js';
import type { TenantState } from '../plan/tenant-state.js';
import { Differences } from './differences.js';
import type { EntityChange, EntityDifference, KeptEntity, PlanReport } from './report.js';

export function describePlan(
  steps: readonly Step[],
  state: TenantState,
): Pick<PlanReport, 'changes' | 'conflicts' | 'kept'> {
  const differences = new Differences(steps, state);
  const isFirstApply = (step: Step) =>
    step.recordAfter?.madeAfterApplies === (state.installed?.completedApplies ?? 0);
  return {
    changes: steps.flatMap((step) => changeOf(step, differences) ?? []),
    conflicts: steps.flatMap((step) => conflictOf(step, differences, isFirstApply(step)) ?? []),
    kept: [...steps.flatMap((step) => keptIn(step, differences) ?? []), ...unmanaged(steps, state)],
  };
}

function changeOf(step: Step, differences: Differences): EntityChange | undefined {
  const { section, name, before, after, recordBefore, recordAfter } = step;
  if (!after) return before && { section, name, action: 'delete', fields: [] };
  if (!before) return { section, name, action: 'create', fields: createdFields(step, differences) };

  const fields = differences.between(section, before, after);
  const [owned, owns] = [recordBefore, recordAfter].map((one) => !!one && one.hold !== 'extended');
  if (owns !== owned) return { section, name, action: owns ? 'adopt' : 'release', fields };
  return fields.length > 0 ? { section, name, action: 'update', fields } : undefined;
}

/** Those that differ from the defaults. */
function createdFields({ section, name, after = { id: '' } }: Step, differences: Differences) {
  const kind = KINDS[section];
  return differences.between(section, { ...kind.defaults, ...kind.named(name) }, after);
}

function conflictOf(
  { section, name, before, after, conflicts = [] }: Step,
  differences: Differences,
  isFirstApply: boolean,
): EntityDifference | undefined {
  if (!after) return undefined;
  // An operator deleted it, and the blueprint brings it back.
  if (!before) return isFirstApply ? undefined : { section, name, fields: [] };
  if (conflicts.length === 0) return undefined;
  const fields = differences.between(section, before, after, conflicts);
  return fields.length > 0 ? { section, name, fields } : undefined;
}

function keptIn(step: Step, differences: Differences): KeptEntity | undefined {
  const { section, name, before, after, pristine, recordAfter } = step;
  if (!after) return recordAfter && { section, name, reason: 'deleted', fields: [] };
  const fields = before && pristine ? differences.between(section, pristine, after) : [];
  return fields.length > 0 ? { section, name, reason: 'edited', fields } : undefined;
}

/** The entities that no blueprint declares. */
function unmanaged(steps: readonly Step[], { applied, entities }: TenantState): KeptEntity[] {
  const records = [...applied, ...steps.flatMap(({ recordAfter }) => recordAfter ?? [])];
  const managed = new Set(records.map(({ section, entityId }) => `${section} ${entityId}`));
  return SECTIONS.flatMap((section) =>
    entities[section]
      .filter(({ id }) => !managed.has(`${section} ${id}`))
      .map((live): KeptEntity => ({
        section,
        name: nameOf(section, live),
        reason: 'added',
        fields: [],
      }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
  );
}
