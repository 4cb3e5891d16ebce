import assert from 'node:assert/strict';
import { report } from './rig/compare.js';
import { clientId } from './rig/population.js';
import { ENGINES, Product } from './rig/product.js';

const CLIENTS = Number(process.env.BENCH_CLIENTS ?? 100_000);
const MAX_MB = 400;

async function measured({ process: server }, work) {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000, peak: server.memory().peak };
}

async function dumpOn(engine) {
  const source = await (await Product.on(engine)).populate(CLIENTS);
  const run = await measured(source, async () => {
    const response = await fetch(`${source.url}/bench/v1/dump`, { headers: source.adminHeaders });
    assert.equal(response.status, 200);
    return Buffer.from(await response.arrayBuffer());
  });
  await source.stop();
  return run;
}

/** On a server with another address, so that the bootstrap blueprint has to be applied again too. */
async function restoreOn(engine, archive) {
  const target = await Product.on(engine);
  const init = { method: 'POST', headers: target.adminHeaders, body: archive };
  const run = await measured(target, () =>
    target.fetch('/octosystem/v1/tenants/restore?childTenantId=bench', init),
  );
  assert.ok(run.result.collections.find(({ name }) => name === 'clients').recordCount > CLIENTS);
  assert.ok(await target.token('bench', clientId(CLIENTS - 1)));
  await target.stop();
  return run;
}

/** Moves a large tenant from one server to another, and takes each server's peak memory. */
export default async function dump() {
  const rows = [];
  for (const engine of ENGINES) {
    const dumped = await dumpOn(engine);
    const restored = await restoreOn(engine, dumped.result);
    if (Math.max(dumped.peak, restored.peak) > MAX_MB) process.exitCode = 1;
    rows.push({
      Engine: engine,
      Records: restored.result.recordCount,
      'Archive (MB)': dumped.result.length / 1e6,
      'Dump (s)': dumped.seconds,
      'Dump peak (MB)': dumped.peak,
      'Restore (s)': restored.seconds,
      'Restore peak (MB)': restored.peak,
    });
  }
  report(`Dump and restore of ${CLIENTS.toLocaleString('en')} clients`, rows);
}
