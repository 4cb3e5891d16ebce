import { findProgram, PROGRAMS } from './programs.js';
import { startReplicaSet } from './replica-set.js';

export default async function setUp() {
  globalThis.leftOut = Object.entries(PROGRAMS)
    .filter(([program]) => !findProgram(program))
    .map(
      ([, { names, variable, suites }]) => `${suites}: no ${names[0]} on PATH or in ${variable}`,
    );
  if (globalThis.leftOut.length > 0 && process.env.TEST_REQUIRE_ALL) {
    throw new Error(`Cannot run ${globalThis.leftOut.join('; ')}`);
  }
  if (findProgram('mongod')) {
    globalThis.replicaSet = await startReplicaSet();
    process.env.TEST_MONGO_HOSTS = globalThis.replicaSet.hosts;
  }
}
