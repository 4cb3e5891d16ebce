import { isDeepStrictEqual } from 'node:util';
import { ApiResource, ApiScope, IdentityResource } from '#libs/api-catalog';
import { Client } from '#libs/client-store';
import { Group, Role, User } from '#libs/directory';
import { formatInstant } from '#libs/fields';
import type { Secret } from '#libs/secrets';
import type { Change, RecordType } from '#libs/storage';
import type { AuditEvent, EntityType, Fields } from './event.js';

/** Other records, such as a blueprint's notes of what it applied, are bookkeeping. */
const AUDITED = new Map<RecordType, { entityType: EntityType; nameField: string }>([
  [Client, { entityType: 'client', nameField: 'clientId' }],
  [User, { entityType: 'user', nameField: 'name' }],
  [Role, { entityType: 'role', nameField: 'name' }],
  [Group, { entityType: 'group', nameField: 'groupName' }],
  [ApiScope, { entityType: 'apiScope', nameField: 'name' }],
  [ApiResource, { entityType: 'apiResource', nameField: 'name' }],
  [IdentityResource, { entityType: 'identityResource', nameField: 'name' }],
]);

const INTERNAL_FIELDS = ['id', 'version', 'foldedName', 'foldedEmail', 'securityStamp', 'stamp'];

/** Repeating a long list at each addition would make the log grow with the square of its length. */
const MAX_WHOLE_LIST = 50;

export function describeChanges(type: RecordType, changes: readonly Change[]): AuditEvent[] {
  const kind = AUDITED.get(type);
  if (!kind) return [];
  return changes.map((change) => {
    const { before, after } = change as { before?: Fields; after?: Fields };
    const record = after ?? before ?? {};
    return {
      action: !before ? 'create' : after ? 'update' : 'delete',
      entityType: kind.entityType,
      entity: { id: String(record.id), name: String(record[kind.nameField]) },
      before: before && differingFields(before, after),
      after: after && differingFields(after, before),
    };
  });
}

function differingFields(record: Fields, other: Fields | undefined): Fields {
  const fields = Object.entries(record)
    .filter(([name]) => !INTERNAL_FIELDS.includes(name))
    .filter(([name, value]) => !other || !isDeepStrictEqual(value, other[name]))
    .map(([name, value]) => withoutSecrets(name, shortened(value, other?.[name])));
  return Object.fromEntries(fields);
}

function shortened(value: unknown, other: unknown): unknown {
  if (!Array.isArray(value) || !Array.isArray(other)) return value;
  if (Math.max(value.length, other.length) <= MAX_WHOLE_LIST) return value;
  const inBoth = new Set(other.map((item) => JSON.stringify(item)));
  return value.filter((item) => !inBoth.has(JSON.stringify(item)));
}

function withoutSecrets(name: string, value: unknown): [string, unknown] {
  if (name === 'passwordHash') return ['password', value === null ? null : '(hidden)'];
  if (name !== 'secrets') return [name, value];
  const secrets = (value as readonly Secret[]).map(({ description, expiresAt }) => ({
    description,
    expirationDate: formatInstant(expiresAt),
  }));
  return [name, secrets];
}
