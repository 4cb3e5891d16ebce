import { randomUUID } from 'node:crypto';
import { mongo } from 'mongoose';

/** Each test file loads this module anew, so the worker's list hangs on its process. */
const worker = process as { emptiedDatabases?: string[] };
const emptied = (worker.emptiedDatabases ??= []);

/** A database on the replica set that the suites share. No other store has it until it is removed. */
export function mongoDatabase(isRecycled: boolean) {
  const name = (isRecycled ? emptied.pop() : undefined) ?? `test-${randomUUID()}`;
  const uri = `mongodb://${String(process.env.TEST_MONGO_HOSTS)}/${name}?replicaSet=rs`;
  let isRemoved = false;

  async function empty(db: mongo.Db) {
    for (const collection of await db.collections()) await collection.deleteMany();
    emptied.push(name);
  }

  return {
    uri,
    async remove() {
      if (isRemoved) return;
      isRemoved = true;
      const client = new mongo.MongoClient(uri);
      await (isRecycled ? empty(client.db()) : client.db().dropDatabase());
      await client.close();
    },
  };
}
