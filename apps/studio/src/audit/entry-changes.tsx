import type { AuditEntryView } from '#admin-api';
import { changesBetween, FieldChanges } from '../ui/field-changes';

/** A creation or deletion holds every field of the record, so those stay folded. */
export function EntryChanges({ entry: { before, after } }: { entry: AuditEntryView }) {
  if (!before && !after) return null;
  const changes = <FieldChanges changes={changesBetween(before, after)} />;
  if (before && after) return changes;
  return (
    <details>
      <summary>Fields</summary>
      {changes}
    </details>
  );
}
