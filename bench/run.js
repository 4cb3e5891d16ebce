// npm run bench [-- <benchmark>…]. docs/performance.md describes each one. Needs Linux and two cores.
import { cpus } from 'node:os';
import { leaveServerCore } from './rig/pinned.js';

const QUICK = ['tokens', 'introspection', 'refresh'];
const LONG = ['tenants', 'clients', 'blueprint', 'dump', 'soak'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : QUICK;
if (!chosen.every((name) => [...QUICK, ...LONG].includes(name))) {
  console.error(`Choose from: ${[...QUICK, ...LONG].join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
leaveServerCore();
for (const name of chosen) {
  const { default: benchmark } = await import(`./${name}.js`);
  await benchmark();
}
