import assert from 'node:assert/strict';
import { dump } from 'js-yaml';
import { median, report } from './rig/compare.js';
import { range } from './rig/population.js';
import { ENGINES, Product } from './rig/product.js';

const SIZES = [1000, 10_000];
const ROUNDS = 3;

/** Web clients with three URIs, a role and a group. Each version moves every redirect URI. */
function uploadOf(size, version) {
  const clients = range(size).map((index) => ({
    clientId: `app-${index}`,
    clientName: `Application ${index}`,
    allowedGrantTypes: ['authorization_code'],
    allowedScopes: ['octo_api.read_only'],
    redirectUris: [`https://app-${index}.example.com/v${version}/callback`],
    postLogoutRedirectUris: [`https://app-${index}.example.com/`],
    allowedCorsOrigins: [`https://app-${index}.example.com`],
    roles: ['Reader'],
    groups: ['Apps'],
  }));
  const seed = dump({ roles: ['Reader'], groups: ['Apps'], clients });
  return { manifest: `blueprintId: Bench-${version}.0.0`, seed };
}

async function secondsToApply(product, tenant, upload, expectedChanges) {
  const startedAt = performance.now();
  const { changes } = await product.admin('POST', `/${tenant}/v1/blueprints`, upload);
  assert.equal(changes.length, expectedChanges);
  return (performance.now() - startedAt) / 1000;
}

/** One request that uploads a blueprint: to a new tenant, as a bump, and with nothing to do. */
export default async function blueprint() {
  const rows = [];
  for (const engine of ENGINES) {
    const product = await Product.on(engine);
    for (const size of SIZES) {
      const [first, second] = [uploadOf(size, 1), uploadOf(size, 2)];
      const runs = [];
      for (const round of range(ROUNDS)) {
        const tenant = `bench-${size}-${round}`;
        await product.createTenant(tenant);
        runs.push([
          await secondsToApply(product, tenant, first, size + 2),
          await secondsToApply(product, tenant, second, size),
          await secondsToApply(product, tenant, second, 0),
        ]);
      }
      const [apply, bump, repeat] = range(3).map((step) => median(runs.map((run) => run[step])));
      rows.push({
        Engine: engine,
        Clients: size,
        'First apply (s)': apply,
        'Bump of all (s)': bump,
        'Repeat (s)': repeat,
      });
    }
    await product.stop();
  }
  report('Applying a blueprint', rows);
}
