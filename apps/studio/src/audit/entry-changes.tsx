import { useState } from 'react';
import type { AuditEntryView } from '#admin-api';
import { useRecordName } from '../records/queries';
import { changesBetween, FieldChanges } from '../ui/field-changes';

/** A creation or deletion holds every field of the record, so those stay folded. */
export function EntryChanges({ entry: { before, after } }: { entry: AuditEntryView }) {
  const [isOpen, setOpen] = useState(false);
  if (!before && !after) return null;
  const changes = <FieldChanges changes={changesBetween(before, after)} show={withNames} />;
  if (before && after) return changes;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Fields</summary>
      {isOpen && changes}
    </details>
  );
}

function withNames(text: string, field: string) {
  if (field === 'roleIds') return <Name collection="roles" id={text} />;
  if (field === 'groupIds') return <Name collection="groups" id={text} />;
  return text;
}

function Name({ collection, id }: { collection: 'roles' | 'groups'; id: string }) {
  return <span title={id}>{useRecordName(collection, id) ?? '…'}</span>;
}
