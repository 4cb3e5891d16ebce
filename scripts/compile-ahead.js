// The build's last step. It has a process of its own, since V8 takes compiled code only under the same flags.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compileAhead } from '../dist/apps/server/src/chunks.js';

const CHUNKS = join(import.meta.dirname, '../dist/apps/server/src/chunks');

for (const name of readdirSync(CHUNKS)) if (name.endsWith('.cjs')) compileAhead(join(CHUNKS, name));
