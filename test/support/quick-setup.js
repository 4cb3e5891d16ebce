import { existsSync, statfsSync } from 'node:fs';
import { build } from './build.js';

const FOLDER = '/dev/shm';
const NEEDED_BYTES = 4e9;

export default function setUp(config) {
  build(config);
  keepTemporaryFilesInMemory();
  // Jest starts its workers with these. A larger young generation is collected less often.
  process.execArgv.push('--max-semi-space-size=64', '--min-semi-space-size=32');
}

/** The tests make hundreds of databases, and on a disk each write waits for an fsync. */
function keepTemporaryFilesInMemory() {
  if (process.env.TMPDIR || !existsSync(FOLDER)) return;
  const { bavail, bsize } = statfsSync(FOLDER);
  if (bavail * bsize > NEEDED_BYTES) process.env.TMPDIR = FOLDER;
}
