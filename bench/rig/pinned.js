import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { endProcess } from '../../test/support/waiting.js';

const SERVER_CORE = '0';
const LOAD_CORE = '1';

/** Moves this process, and so the load and any mongod that it starts, off the servers' core. */
export function leaveServerCore() {
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', LOAD_CORE, String(process.pid)]);
}

/** Waits until the servers' core rests, so that one server's background work slows no other. */
export async function serverCoreAtRest() {
  const idleTicks = () => {
    const [, ticks] = new RegExp(`^cpu${SERVER_CORE}(?: \\d+){3} (\\d+)`, 'm').exec(
      readFileSync('/proc/stat', 'utf8'),
    );
    return Number(ticks);
  };
  for (let attempt = 0; attempt < 600; attempt++) {
    const before = idleTicks();
    await sleep(200);
    // A tick is 10 ms.
    if (idleTicks() - before >= 17) return;
  }
  throw new Error("The servers' core has been busy for two minutes.");
}

/** Starts a Node program on the servers' core, and waits until it prints that it is ready. */
export async function startPinned(script, { env, cwd, nodeOptions = [] }) {
  const startedAt = performance.now();
  const args = ['--cpu-list', SERVER_CORE, process.execPath, ...nodeOptions, script];
  const child = spawn('taskset', args, { cwd, env: { PATH: process.env.PATH, ...env } });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);

  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => /ready/.test(chunk) && resolve());
    child.once('exit', () => reject(new Error(`${script} did not start: ${log}`)));
  });

  return {
    readyMs: performance.now() - startedAt,
    log: () => log,
    /** In MB: now, and at its peak. */
    memory() {
      const status = readFileSync(`/proc/${child.pid}/status`, 'utf8');
      const read = (field) => (new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1] * 1024) / 1e6;
      return { resident: read('VmRSS'), peak: read('VmHWM') };
    },
    stop() {
      process.off('exit', kill);
      return endProcess(child);
    },
  };
}
