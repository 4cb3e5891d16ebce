import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mongo } from 'mongoose';
import { findProgram, type PROGRAMS } from './programs.js';

export type Engine = 'embedded' | 'mongodb';

// A proxy knows nothing of the engine, so the rerun behind one takes the quicker.
const usesMongo = findProgram('mongod') && !('BEHIND_NGINX' in globalThis);

export const ENGINES: Engine[] = usesMongo ? ['embedded', 'mongodb'] : ['embedded'];

/** `describe` for a suite that needs other programs. The test run names what it left out. */
export function describeWith(...programs: (keyof typeof PROGRAMS)[]) {
  return programs.every(findProgram) ? describe : describe.skip;
}

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'octo-test-'));
}

/** An empty database of its own, and the settings that select it. */
export function newStore(engine: Engine) {
  const folder = temporaryFolder();
  const mongoUri = `mongodb://${String(process.env.TEST_MONGO_HOSTS)}/test-${randomUUID()}?replicaSet=rs`;
  const settings: Record<string, string> =
    engine === 'mongodb'
      ? { MONGOURI: mongoUri, KEYENCRYPTIONKEY: 'a key of thirty-two or more characters' }
      : { DATADIR: join(folder, 'data') };

  return {
    engine,
    folder,
    settings,
    async remove() {
      rmSync(folder, { recursive: true, force: true });
      if (engine !== 'mongodb') return;
      const client = new mongo.MongoClient(mongoUri);
      await client.db().dropDatabase();
      await client.close();
    },
  };
}

export type Store = ReturnType<typeof newStore>;
