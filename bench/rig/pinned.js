import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { endProcess } from '../../test/support/waiting.js';

const SERVER_CORE = '0';
const LOAD_CORE = '1';

/** Moves this process, and so the load and any mongod that it starts, off the servers' core. */
export function leaveServerCore() {
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', LOAD_CORE, String(process.pid)]);
}

/** Starts a Node program on the servers' core, and waits until it prints that it is ready. */
export async function startPinned(script, { env, cwd }) {
  const startedAt = performance.now();
  const args = ['--cpu-list', SERVER_CORE, process.execPath, script];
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
