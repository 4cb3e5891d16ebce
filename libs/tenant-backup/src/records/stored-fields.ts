// The fields that records have beyond those of the admin API's inputs.
import { unique } from '#libs/entities';
import { invalidField } from '#libs/errors';
import { Integer, singleLine, Text } from '#libs/fields';
import type { Member } from '#libs/role-resolution';
import { MAX_SECRETS, type Secret, SECRET_HASH } from '#libs/secrets';
import { RECORD_ID } from '#libs/storage';

/** The range of a `Date`. */
export const INSTANT_RANGE = { min: -8.64e15, max: 8.64e15 };

/** Ids are looked up in lower case, so a record with any other could not be reached. */
function idProblem(id: string): string | undefined {
  const isStoredForm = RECORD_ID.test(id) && id === id.toLowerCase();
  return isStoredForm ? undefined : 'must be 24 hex digits in lower case.';
}

export const ID = { description: 'An id.', required: true, rule: idProblem };

/** Memberships are added one at a time with no limit, so only the size of a document bounds them. */
export const IDS = { description: 'Ids of other records.', maxItems: Infinity, rule: idProblem };

export const SECRETS = { description: 'Its secrets.', maxItems: MAX_SECRETS };

export class DumpedSecret {
  @Text({
    description: 'Of the secret.',
    required: true,
    rule: (hash) => (SECRET_HASH.test(hash) ? undefined : 'must be the Base64 of a SHA-256 hash.'),
  })
  readonly hash!: string;

  @Text({ description: 'What it is for.', clearable: true, maxLength: 1000, rule: singleLine })
  readonly description?: string | null;

  @Integer({ description: 'The last instant at which it works.', ...INSTANT_RANGE })
  readonly expiresAt?: number;
}

export function secretsOf({ secrets = [] }: { secrets?: readonly DumpedSecret[] }): Secret[] {
  rejectRepeats(
    'secrets',
    secrets.map(({ hash }) => hash),
  );
  return secrets.map(({ hash, description = null, expiresAt = null }) => ({
    hash,
    description,
    expiresAt,
  }));
}

export function membershipsOf({ roleIds = [], groupIds = [] }: Partial<Member>): Member {
  return { roleIds: unique(roleIds), groupIds: unique(groupIds) };
}

/** For entries with settings of their own, where it would be a guess which of two is meant. */
export function rejectRepeats(list: string, keys: readonly string[]): void {
  if (unique(keys).length < keys.length) throw invalidField(list, 'must not hold an entry twice.');
}
