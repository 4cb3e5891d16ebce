import { bold, counted, cyan, dim, green, type Line, red, yellow } from '../terminal/text.js';

interface FieldDifference {
  readonly field: string;
  readonly before: unknown;
  readonly after: unknown;
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

interface Difference {
  readonly section: string;
  readonly name: string;
  readonly fields: readonly FieldDifference[];
}

export interface Plan {
  readonly blueprintId: string;
  readonly installedVersion: string | null;
  readonly status: 'applied' | 'planned' | 'upToDate' | 'inSync' | 'drifted';
  readonly changes: readonly (Difference & { readonly action: keyof typeof MARKS })[];
  readonly conflicts: readonly Difference[];
  readonly kept: readonly (Difference & { readonly reason: string })[];
  readonly warnings: readonly string[];
}

const MARKS = {
  create: (entity: string) => green(`+ ${entity}`),
  update: (entity: string) => yellow(`~ ${entity}`),
  delete: (entity: string) => red(`- ${entity}`),
  adopt: (entity: string) => cyan(`> ${entity} (adopted: it was there first)`),
  release: (entity: string) => cyan(`< ${entity} (released: it stays, unmanaged)`),
};

const MAX_KEPT_SHOWN = 20;

export function describePlan(plan: Plan, tenant: string): Line[] {
  const installed = plan.installedVersion ? `, which had ${plan.installedVersion}` : '';
  const changes = plan.changes.flatMap((change) => [
    MARKS[change.action](labelOf(change)),
    ...change.fields.flatMap((field) => describeField(field, change.action === 'create')),
  ]);
  return [
    bold(`${plan.blueprintId} in ${tenant}${installed}`),
    ...part(undefined, changes),
    ...part(
      "The blueprint overrules an operator's change to:",
      plan.conflicts.map(describeConflict),
    ),
    ...part('What operators did that stays:', describeKept(plan.kept)),
    '',
    outcomeOf(plan),
  ];
}

function describeField(difference: FieldDifference, isNew: boolean): Line[] {
  const { field, before, after, added, removed } = difference;
  if (added.length + removed.length > 0) {
    return [
      `    ${field}:`,
      ...removed.map((item) => red(`      - ${item}`)),
      ...added.map((item) => green(`      + ${item}`)),
    ];
  }
  const old = isNew ? [] : [red(JSON.stringify(before)), ' -> '];
  return [[`    ${field}: `, ...old, green(JSON.stringify(after))]];
}

function describeConflict(conflict: Difference): Line {
  return yellow(`! ${labelOf(conflict)}${fieldNamesOf(conflict) || ': it had been deleted'}`);
}

function describeKept(kept: Plan['kept']): Line[] {
  const lines = kept
    .slice(0, MAX_KEPT_SHOWN)
    .map((entity) => dim(`= ${labelOf(entity)} (${entity.reason}${fieldNamesOf(entity)})`));
  const unshown = kept.length - lines.length;
  return unshown > 0 ? [...lines, dim(`  and ${unshown} more, which --json lists`)] : lines;
}

function outcomeOf({ status, changes }: Plan): string {
  const amount = counted(changes.length, 'change');
  return {
    applied: `Applied, with ${amount}.`,
    planned: `Dry run: it would make ${amount}. Nothing was changed.`,
    upToDate: 'This version is installed. Nothing was changed.',
    inSync: 'The tenant is in sync.',
    drifted: `The tenant has drifted: --force would make ${amount}.`,
  }[status];
}

function part(heading: string | undefined, lines: readonly Line[]): Line[] {
  return lines.length > 0 ? ['', ...(heading ? [heading] : []), ...lines] : [];
}

function labelOf({ section, name }: Difference): string {
  return `${section}/${name}`;
}

function fieldNamesOf({ fields }: Difference): string {
  return fields.length > 0 ? `: ${fields.map(({ field }) => field).join(', ')}` : '';
}
