import { quote } from '#libs/text';
import type { AppliedEntity } from '../blueprint.records.js';
import { idFrom } from '../digest.js';
import { KINDS, nameOf, type Section, type StoredEntity } from '../kinds.js';
import type { Blueprint } from '../read/blueprint.js';
import type { Declaration } from '../read/declaration.js';
import type { Problem } from './plan.js';
import type { TenantState } from './tenant-state.js';

/** A declaration with the entity that it is about, and the record of what it last said. */
export interface Pair {
  readonly declaration: Declaration;
  readonly record: AppliedEntity | undefined;
  /** In place of `record`: that of an entity which an operator deleted and made anew under its name. */
  readonly formerRecord?: AppliedEntity | undefined;
  readonly live: StoredEntity | undefined;
  readonly id: string;
  /** What the entity will be called. An operator's renaming stays until the blueprint renames. */
  readonly name: string;
}

export interface Pairing {
  readonly pairs: readonly Pair[];
  /** The blueprint's records that no declaration continues, each with its entity if that is left. */
  readonly dropped: readonly { record: AppliedEntity; live: StoredEntity | undefined }[];
  readonly problems: readonly Problem[];
}

/** A declaration is about the entity that it was last applied to, else the one with its name. */
export function pairUp(
  section: Section,
  blueprint: Blueprint,
  state: TenantState,
  force: boolean,
): Pairing {
  const kind = KINDS[section];
  const byId = new Map(state.entities[section].map((live) => [live.id, live]));
  const byName = new Map(
    [...byId.values()].map((live) => [kind.keyOf(nameOf(section, live)), live]),
  );
  const ofSection = state.applied.filter((record) => record.section === section);
  const own = ofSection.filter((record) => record.installationId === blueprint.installationId);
  const records = recordsOf(section, blueprint.declarations[section], own, byId);
  const pairs = new Map<string, Pair>();
  const problems: Problem[] = [];
  const reportTaken = ({ name, place }: Declaration) => {
    const text = `Another ${kind.noun} already goes by ${quote(name)}. Rename one of the two.`;
    problems.push({ place, text });
  };

  const unplaced = blueprint.declarations[section].filter((declaration) => {
    const record = records.get(declaration);
    const live = record && byId.get(record.entityId);
    if (!live) return true;
    let name = nameOf(section, live);
    if (record.hold !== 'extended' && (force || record.name !== declaration.name)) {
      if ((byName.get(kind.keyOf(declaration.name)) ?? live) !== live) reportTaken(declaration);
      else {
        byName.delete(kind.keyOf(name));
        name = declaration.name;
        byName.set(kind.keyOf(name), live);
      }
    }
    pairs.set(live.id, { declaration, record, live, id: live.id, name });
    return false;
  });

  const takenIds = new Set([...byId.keys(), ...ofSection.map((record) => record.entityId)]);
  const ownByEntity = new Map(own.map((record) => [record.entityId, record]));
  const applies = state.installed?.completedApplies ?? 0;
  for (const declaration of unplaced) {
    const { name, rtId } = declaration;
    const live = byName.get(kind.keyOf(name));
    const record = live ? ownByEntity.get(live.id) : records.get(declaration);
    const freshId = () => idFrom(blueprint.installationId, applies, section, kind.keyOf(name));
    const id = live?.id ?? record?.entityId ?? (rtId && !takenIds.has(rtId) ? rtId : freshId());
    if (pairs.has(id)) reportTaken(declaration);
    else
      pairs.set(id, {
        declaration,
        record,
        formerRecord: records.get(declaration),
        live,
        id,
        name,
      });
  }

  return {
    pairs: [...pairs.values()],
    dropped: own
      .filter((record) => !pairs.has(record.entityId))
      .map((record) => ({ record, live: byId.get(record.entityId) })),
    problems,
  };
}

/** Matches by `rtId` first, so that a declaration can change its name. */
function recordsOf(
  section: Section,
  declarations: readonly Declaration[],
  own: readonly AppliedEntity[],
  live: ReadonlyMap<string, StoredEntity>,
): Map<Declaration, AppliedEntity> {
  const matched = new Map<Declaration, AppliedEntity>();
  // An apply that broke off can leave two records of one name. The later entry wins in a map.
  const free = new Set(
    own.toSorted((a, b) => Number(live.has(a.entityId)) - Number(live.has(b.entityId))),
  );
  const matchBy = (keyOf: (one: Declaration | AppliedEntity) => string | null) => {
    const byKey = new Map([...free].map((record) => [keyOf(record), record]));
    for (const declaration of declarations) {
      const key = matched.has(declaration) ? null : keyOf(declaration);
      const record = key === null ? undefined : byKey.get(key);
      if (record && free.delete(record)) matched.set(declaration, record);
    }
  };
  matchBy(({ rtId }) => rtId);
  matchBy(({ name }) => KINDS[section].keyOf(name));
  return matched;
}
