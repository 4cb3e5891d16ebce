import { invalidField } from '#libs/errors';
import { fieldsOf } from '#libs/fields';
import { type Entity, listIn, type Section } from '../kinds.js';
import { FORMATS } from '../read/seed-inputs.js';

/**
 * A merge joins the entries of several authors, so a list can outgrow the limit that each of them
 * kept to. The admin API and a restore would then refuse the entity.
 */
export function rejectOverlongLists(section: Section, entity: Entity): void {
  for (const [field, { schema }] of fieldsOf(FORMATS[section].input)) {
    const { length } = listIn(entity, field);
    if (typeof schema.maxItems === 'number' && length > schema.maxItems) {
      throw invalidField(
        field,
        `would have ${length} entries with those already there, and must not have more than ${schema.maxItems}.`,
      );
    }
  }
}
