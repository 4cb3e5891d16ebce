import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { Origin } from '#libs/audit';
import { Client } from '#libs/client-store';
import { Clock } from '#libs/clock';
import { packageVersion } from '#libs/config';
import { DomainError } from '#libs/errors';
import { type Document, writeArchive } from '#libs/mongodump-archive';
import type { RecordType } from '#libs/storage';
import { Tenants } from '#libs/tenant-provisioning';
import type { Tenant } from '#libs/tenants';
import { cleanOverlays, forEachList, overlayOf, URI_LIST_NAMES } from '#libs/uri-provenance';
import { toDocument } from './documents.js';
import { DUMPED_COLLECTIONS } from './dumped-collections.js';
import { DUMP_FORMAT, MANIFEST_COLLECTION } from './manifest.js';

export interface Dump {
  readonly dumpedAt: string;
  /** Both counts are as of the start. Changes made while the archive is read may be in it or not. */
  readonly recordCount: number;
  readonly overlayEntries: number;
  readonly archive: Readable;
}

/** Writes a tenant's configuration and users to an archive. It changes none of them. */
@Injectable()
export class TenantDumps {
  constructor(
    private readonly tenants: Tenants,
    private readonly clock: Clock,
  ) {}

  /** @param clean Leaves overlay entries out. */
  async dump(
    tenant: Tenant,
    { clean = false }: { clean?: boolean },
    origin: Origin,
  ): Promise<Dump> {
    await this.tenants.recordEvent('dump', tenant.id, origin);
    const dumpedAt = new Date(this.clock.now()).toISOString();
    const counts = await Promise.all(
      DUMPED_COLLECTIONS.map(({ type }) => tenant.records(type).count()),
    );
    const overlayEntries = clean ? 0 : await countOverlayEntries(tenant);
    const manifest = { _id: tenant.id, format: DUMP_FORMAT, dumpedAt };
    const archive = writeArchive({
      db: tenant.id,
      toolVersion: `octo-identity ${packageVersion()}`,
      collections: [
        { name: MANIFEST_COLLECTION, documents: [manifest] },
        ...DUMPED_COLLECTIONS.map(({ name, type }) => ({
          name,
          documents: this.documentsOf(tenant, type, clean),
        })),
      ],
    });
    const recordCount = counts.reduce((sum, count) => sum + count);
    return { dumpedAt, recordCount, overlayEntries, archive };
  }

  private async *documentsOf(
    tenant: Tenant,
    type: RecordType,
    clean: boolean,
  ): AsyncGenerator<Document> {
    for await (const record of tenant.records(type).scan()) {
      yield toDocument(clean && type === Client ? withoutOverlays(record as Client) : record);
    }
    // A generation that is being swept reads as a smaller tenant, not as an error.
    if ((await this.tenants.find(tenant.id))?.generation !== tenant.generation) {
      throw new DomainError('conflict', 'The tenant was deleted or restored during the dump.');
    }
  }
}

function withoutOverlays(client: Client): Client {
  return { ...client, ...forEachList((list) => cleanOverlays(client[list])) };
}

async function countOverlayEntries(tenant: Tenant): Promise<number> {
  let count = 0;
  for await (const client of tenant.records(Client).scan()) {
    count += URI_LIST_NAMES.flatMap((list) => client[list]).filter(overlayOf).length;
  }
  return count;
}
