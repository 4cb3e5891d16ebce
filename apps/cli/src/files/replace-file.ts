import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { Failure } from '../failure.js';
import { fileFailure } from './read-file.js';

const OWNER_ONLY = 0o600;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Append = (data: string | Uint8Array) => Promise<void>;

/**
 * Writes a file for its owner alone, whole or not at all: a failure or a signal leaves what was
 * there before. `fill` is called only once the file is known to be writable.
 */
export async function replaceFile(
  path: string,
  fill: (append: Append) => Promise<void>,
): Promise<void> {
  const target = existsSync(path) ? realpathSync(path) : path;
  if (existsSync(target) && !statSync(target).isFile()) {
    throw new Failure('stopped', `Cannot write ${path}: it is not a regular file.`);
  }
  const partial = `${target}.${crypto.randomUUID().slice(0, 8)}.partial`;
  const discard = () => rmSync(partial, { force: true });
  const discardAndDie = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };
  const cannotWrite = (error: unknown) => {
    throw fileFailure('write', path, error);
  };
  const file = await open(partial, 'wx', OWNER_ONLY).catch(cannotWrite);
  for (const signal of SIGNALS) process.once(signal, discardAndDie);
  try {
    await fill((data) => file.appendFile(data).catch(cannotWrite));
    await file.sync().catch(cannotWrite);
    await file.close();
    await rename(partial, target).catch(cannotWrite);
  } finally {
    await file.close();
    discard();
    for (const signal of SIGNALS) process.off(signal, discardAndDie);
  }
}
