import { invalidField } from '#libs/errors';
import { findOverlongList } from '#libs/fields';
import type { Entity, Section } from '../kinds.js';
import { FORMATS } from '../read/seed-inputs.js';

/** The admin API and a restore would refuse an entity that a merge took past a limit. */
export function rejectOverlongMerge(section: Section, entity: Entity): void {
  const overlong = findOverlongList(FORMATS[section].input, entity);
  if (!overlong) return;
  throw invalidField(
    overlong.field,
    `would have ${overlong.length} entries with those already there, and must not have more than ${overlong.limit}.`,
  );
}
