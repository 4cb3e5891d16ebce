import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Collection, Draft, StoredRecord } from '#libs/storage';
import { mongoDatabase } from './mongo-database.js';
import { findProgram, type PROGRAMS } from './programs.js';

const INSERT_BATCH = 250;

export type Engine = 'embedded' | 'mongodb';

function isUsable(program: keyof typeof PROGRAMS) {
  if (program === 'mongod') return Boolean(process.env.TEST_MONGO_HOSTS);
  return Boolean(process.env.TEST_ALL && findProgram(program));
}

// A proxy knows nothing of the engine, so the rerun behind one takes the quicker.
const usesMongo = isUsable('mongod') && !process.env.TEST_BEHIND_NGINX;

export const ENGINES: Engine[] = usesMongo ? ['embedded', 'mongodb'] : ['embedded'];

/** `describe` for a suite that starts the service many times, or waits for seconds. `npm test` skips it. */
export const describeSlow = process.env.TEST_ALL ? describe : describe.skip;

/** `describe` for a suite that needs other programs. `npm test` skips it. */
export function describeWith(...programs: (keyof typeof PROGRAMS)[]) {
  return programs.every(isUsable) ? describe : describe.skip;
}

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'octo-test-'));
}

/**
 * An empty database of its own, and the settings that select it.
 * @param isRecycled On MongoDB it may have the collections and indexes of an earlier store, which take long to make.
 */
export function newStore(engine: Engine, { isRecycled = false } = {}) {
  const folder = temporaryFolder();
  const database = engine === 'mongodb' ? mongoDatabase(isRecycled) : undefined;
  const settings: Record<string, string> = database
    ? { MONGOURI: database.uri, KEYENCRYPTIONKEY: 'a key of thirty-two or more characters' }
    : { DATADIR: join(folder, 'data') };

  return {
    engine,
    folder,
    settings,
    async remove() {
      rmSync(folder, { recursive: true, force: true });
      await database?.remove();
    },
  };
}

export type Store = ReturnType<typeof newStore>;

/** In batches, as the product writes: on a busy machine, thousands at once would pass MongoDB's deadline. */
export async function insertAll<T extends StoredRecord>(
  records: Collection<T>,
  drafts: Draft<T>[],
) {
  for (let start = 0; start < drafts.length; start += INSERT_BATCH)
    await records.insertMany(drafts.slice(start, start + INSERT_BATCH));
}
