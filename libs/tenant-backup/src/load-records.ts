import { setImmediate as nextTurn } from 'node:timers/promises';
import { DomainError, hasCode } from '#libs/errors';
import type { ArchiveEntry } from '#libs/mongodump-archive';
import { type ConfigurationRecord, type Draft, DuplicateKeyError } from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import { fieldsIn, sourceOf } from './documents.js';
import { DUMPED_COLLECTIONS, type DumpedCollection } from './dumped-collections.js';

const BATCH_RECORDS = 500;
const BATCH_BYTES = 4 * 1024 * 1024;

export interface CollectionCount {
  readonly name: string;
  readonly recordCount: number;
}

/** Checks each document and stores it, with no more than a batch of each collection in memory. */
export async function loadRecords(
  tenant: Tenant,
  entries: AsyncIterable<ArchiveEntry>,
): Promise<CollectionCount[]> {
  const loaders = new Map(DUMPED_COLLECTIONS.map((one) => [one.name, new Loader(tenant, one)]));
  let refusal: DomainError | undefined;
  for await (const entry of entries) {
    // The rest is still read: if a checksum fails, that is the true cause of a bad record.
    if (refusal) continue;
    try {
      const loader = loaders.get(entry.collection);
      if (!loader) throw invalidDump(`${quote(entry.collection)} is no collection of a tenant.`);
      await loader.add(entry);
    } catch (error) {
      if (!hasCode(error, 'invalid_input')) throw error;
      refusal = error;
    }
  }
  if (refusal) throw refusal;
  for (const loader of loaders.values()) await loader.flush();
  return [...loaders].map(([name, { recordCount }]) => ({ name, recordCount }));
}

export function invalidDump(finding: string): DomainError {
  return new DomainError('invalid_input', `The dump cannot be restored. ${finding}`);
}

class Loader {
  recordCount = 0;
  private drafts: Draft<ConfigurationRecord>[] = [];
  private byteLength = 0;

  constructor(
    private readonly tenant: Tenant,
    private readonly collection: DumpedCollection,
  ) {}

  async add(entry: ArchiveEntry): Promise<void> {
    this.recordCount++;
    this.drafts.push(this.read(entry));
    this.byteLength += entry.byteLength;
    if (this.drafts.length >= BATCH_RECORDS || this.byteLength >= BATCH_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    const { name, type } = this.collection;
    try {
      await this.tenant.records(type).insertMany(this.drafts);
    } catch (error) {
      if (!(error instanceof DuplicateKeyError)) throw error;
      throw invalidDump(`Two of its ${name} have the same ${sourceOf(error.field)}.`);
    }
    [this.drafts, this.byteLength] = [[], 0];
    // The embedded engine never waits, so a long restore must let other requests in by itself.
    await nextTurn();
  }

  private read({ collection, document }: ArchiveEntry): Draft<ConfigurationRecord> {
    try {
      return this.collection.read(fieldsIn(document));
    } catch (error) {
      if (!hasCode(error, 'invalid_input')) throw error;
      const name = document.clientId ?? document.groupName ?? document.name;
      const label = typeof name === 'string' ? ` (${quote(name)})` : '';
      throw invalidDump(`Record ${this.recordCount} of ${collection}${label}: ${error.message}`);
    }
  }
}
