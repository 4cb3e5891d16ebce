import { forEachList, releaseBase, type UriEntry, type UriList } from '#libs/uri-provenance';
import type { AppliedEntity } from '../blueprint.records.js';
import { isListField, KINDS, listIn, nameOf, type StoredEntity } from '../kinds.js';
import { identityOf, isUriList, merge } from './merge.js';
import type { Step } from './plan.js';

/** What becomes of an entity that the blueprint no longer declares. */
export function planDrop(
  record: AppliedEntity,
  live: StoredEntity | undefined,
  others: readonly AppliedEntity[],
  blueprintName: string,
): Step {
  const { section, hold } = record;
  const step = { section, name: live ? nameOf(section, live) : record.name, recordBefore: record };
  if (!live) return step;

  if (hold === 'extended') {
    const declared = others.map((other) => other.declared);
    const sides = { last: record.declared, declared: {}, live, others: declared, reasserts: false };
    return { ...step, before: live, after: merge(section, sides).entity };
  }
  // A bootstrap blueprint of another name did not drop what its predecessor declared.
  const isInherited = record.blueprintName.toLowerCase() !== blueprintName.toLowerCase();
  const released = { ...live, ...(section === 'clients' && releasedUris(live, others)) };
  if (hold === 'adopted' || isInherited) return { ...step, before: live, after: released };

  const canAuthenticate = section === 'clients' || section === 'apiResources';
  if (canAuthenticate && (others.length > 0 || hasAdditions(record, live))) {
    return { ...step, before: live, after: { ...released, isEnabled: false } };
  }
  return { ...step, before: live, after: others.length > 0 ? released : undefined };
}

function releasedUris(client: StoredEntity, others: readonly AppliedEntity[]) {
  return forEachList((list) => {
    const stillDeclared = others.flatMap(({ declared }) => listIn(declared, list).map(String));
    return releaseBase(client[list] as UriList, stillDeclared);
  });
}

function hasAdditions({ section, declared }: AppliedEntity, live: StoredEntity): boolean {
  const { defaults } = KINDS[section];
  return Object.keys(defaults).some((field) => {
    if (!isListField(section, field)) {
      return defaults[field] === null && live[field] !== null && !(field in declared);
    }
    const items = listIn(live, field);
    if (isUriList(field)) {
      return items.some((entry) => /^(api|overlay:)/.test((entry as UriEntry).source));
    }
    const known = new Set([...listIn(declared, field), ...listIn(defaults, field)].map(identityOf));
    return items.some((item) => !known.has(identityOf(item)));
  });
}
