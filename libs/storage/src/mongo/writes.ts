import { mongo } from 'mongoose';
import type { Replacement, Shelf } from '../engine.js';
import type { StoredRecord } from '../record.js';
import { type Documents, keyOf, type StoredDocument, toDocument } from './documents.js';
import { Gathering } from './gathering.js';

type Operation = mongo.AnyBulkWriteOperation<StoredDocument>;

interface Outcome {
  readonly sent: readonly Operation[];
  readonly matchedCount: number;
  readonly refusals: readonly mongo.WriteError[];
}

/** Shelves that are written in step share their round trips, and so their waits for the journal. */
export class Writes {
  private readonly shared = new Gathering<readonly Operation[], Outcome>();

  async insert(documents: Documents, shelf: Shelf, records: readonly StoredRecord[]) {
    const operations = records.map((one) => ({ insertOne: { document: toDocument(shelf, one) } }));
    await this.send(documents, shelf, 'insert', operations);
  }

  async replace(
    documents: Documents,
    shelf: Shelf,
    replacements: readonly Replacement[],
  ): Promise<string[]> {
    const operations = replacements.map(({ record, expectedVersion }) => ({
      replaceOne: {
        filter: { _id: keyOf(shelf, record.id), version: expectedVersion },
        replacement: toDocument(shelf, record),
      },
    }));
    const { sent, matchedCount } = await this.send(documents, shelf, 'replace', operations);
    const records = replacements.map(({ record }) => record);
    if (matchedCount === 0) return [];
    if (matchedCount === sent.length) return records.map(({ id }) => id);
    // A bulk write only counts its matches; the new versions tell which records they were.
    return documents.distinct('id', {
      _id: { $in: records.map(({ id }) => keyOf(shelf, id)) },
      version: { $in: records.map(({ version }) => version) },
    });
  }

  private async send(
    documents: Documents,
    { table, isInStep }: Shelf,
    kind: 'insert' | 'replace',
    own: readonly Operation[],
  ): Promise<Omit<Outcome, 'refusals'>> {
    if (!isInStep)
      return { sent: own, matchedCount: (await documents.bulkWrite(own)).matchedCount };
    const outcome = await this.shared.join(`${kind} ${table.name}`, own, (lists) =>
      sendEach(documents, lists.flat()),
    );
    const refusal = outcome.refusals.find(({ index }) =>
      own.some((operation) => operation === outcome.sent[index]),
    );
    if (refusal) throw new mongo.MongoServerError({ code: refusal.code, errmsg: refusal.errmsg });
    return outcome;
  }
}

/** Goes on after an operation that is refused, so that one shelf's duplicate fails no other's write. */
async function sendEach(documents: Documents, sent: readonly Operation[]): Promise<Outcome> {
  const result = await documents.bulkWrite(sent, { ordered: false }).catch((error: unknown) => {
    if (isRefusalOfSome(error)) return error.result;
    throw error;
  });
  return { sent, matchedCount: result.matchedCount, refusals: result.getWriteErrors() };
}

function isRefusalOfSome(error: unknown): error is mongo.MongoBulkWriteError {
  return (
    error instanceof mongo.MongoBulkWriteError &&
    [error.writeErrors].flat().length > 0 &&
    !error.result.getWriteConcernError()
  );
}
