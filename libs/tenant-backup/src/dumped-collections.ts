import { ApiResource, ApiScope, IdentityResource } from '#libs/api-catalog';
import { AppliedEntity, InstalledBlueprint } from '#libs/blueprint-seeder';
import { Client } from '#libs/client-store';
import { Group, Role, User } from '#libs/directory';
import type { Document } from '#libs/mongodump-archive';
import type { ConfigurationRecord, Draft, RecordType } from '#libs/storage';
import { readAppliedEntity, readInstalledBlueprint } from './records/blueprints.js';
import { readApiResource, readScope } from './records/catalog.js';
import { readClient } from './records/clients.js';
import { readGroup, readRole, readUser } from './records/directory.js';

export interface DumpedCollection<T extends ConfigurationRecord = ConfigurationRecord> {
  /** Its name in the archive, which stays even if the store comes to call it otherwise. */
  readonly name: string;
  readonly type: RecordType<T>;
  /** Checks an untrusted document, and gives missing fields their defaults. @throws DomainError */
  readonly read: (document: Document) => Draft<T>;
}

function dumped<T extends ConfigurationRecord>(
  name: string,
  type: RecordType<T>,
  read: (document: Document) => Draft<NoInfer<T>>,
): DumpedCollection {
  return { name, type, read };
}

/**
 * What a dump holds, in order. What blueprints last applied is read before the entities, so that
 * in a dump made during an apply it is never ahead of them, and the next apply finishes the work.
 */
export const DUMPED_COLLECTIONS: readonly DumpedCollection[] = [
  dumped('installedBlueprints', InstalledBlueprint, readInstalledBlueprint),
  dumped('appliedEntities', AppliedEntity, readAppliedEntity),
  dumped('roles', Role, readRole),
  dumped('groups', Group, readGroup),
  dumped('identityResources', IdentityResource, readScope),
  dumped('apiScopes', ApiScope, readScope),
  dumped('apiResources', ApiResource, readApiResource),
  dumped('clients', Client, readClient),
  dumped('users', User, readUser),
];
