import assert from 'node:assert/strict';
import { inTurns, report } from './rig/compare.js';
import { basic, formRequest, inRotation } from './rig/load.js';
import { startPeer } from './rig/peer.js';
import { AUDIENCE, clientId, range, SCOPE, secretOf } from './rig/population.js';
import { ENGINES, Product } from './rig/product.js';

const CLIENTS = 1000;
/** As many as oidc-provider's in-memory store is sure to keep. */
const TOKENS = 500;

async function contender({ url, port }, fields) {
  const requests = [];
  for (const id of range(TOKENS).map(clientId)) {
    const body = new URLSearchParams({ grant_type: 'client_credentials', scope: SCOPE, ...fields });
    const response = await fetch(`${url}/bench/connect/token`, {
      method: 'POST',
      headers: basic(id, secretOf(id)),
      body,
    });
    const token = (await response.json()).access_token;
    requests.push(
      formRequest('/bench/connect/introspect', { token }, basic(AUDIENCE, secretOf(AUDIENCE))),
    );
  }
  const check = (samples) => assert.ok(samples.length > 0 && samples.every(({ active }) => active));
  return { port, next: inRotation(requests), check };
}

/** An API asks about machine clients' tokens. */
export default async function introspection() {
  const peer = await startPeer('oidc-provider', 'RS256', CLIENTS);
  const servers = new Map([['oidc-provider, opaque tokens', peer]]);
  const contenders = [await contender(peer, { resource: 'urn:opaque' })];
  for (const engine of ENGINES) {
    const product = await (await Product.on(engine)).populate(CLIENTS);
    servers.set(`octo-identity, ${engine}`, product);
    contenders.push(await contender(product));
  }

  const results = await inTurns(contenders);
  report(
    'Introspection',
    [...servers.keys()].map((name, index) => ({
      Server: name,
      'Answers/s': results[index].rate,
      '× oidc-provider': results[index].rate / results[0].rate,
      'p99 (ms)': results[index].p99,
      Errors: results[index].errors,
    })),
  );
  for (const server of servers.values()) await server.stop();
}
