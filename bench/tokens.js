import { tokenCheck } from './rig/check-tokens.js';
import { inTurns, report } from './rig/compare.js';
import { inRotation } from './rig/load.js';
import { startPeer } from './rig/peer.js';
import { clientId, range } from './rig/population.js';
import { ENGINES, Product, tokenRequest } from './rig/product.js';

const CLIENTS = 1000;

/** Client-credentials tokens, against oidc-provider and the limit. */
export default async function tokens() {
  const requests = range(CLIENTS).map((index) => tokenRequest('/bench', clientId(index)));
  for (const algorithm of (process.env.BENCH_ALGORITHMS ?? 'RS256,ES256').split(',')) {
    const servers = new Map([
      ['oidc-provider', await startPeer('oidc-provider', algorithm, CLIENTS)],
    ]);
    for (const engine of ENGINES) {
      const product = await Product.on(engine, { SIGNINGALGORITHM: algorithm });
      servers.set(`octo-identity, ${engine}`, await product.populate(CLIENTS));
    }
    servers.set('The limit', await startPeer('limit', algorithm));

    const results = await inTurns(
      [...servers.values()].map(({ port, url }) => ({
        port,
        next: inRotation(requests),
        check: tokenCheck(url, algorithm),
      })),
    );
    report(
      `Client-credentials tokens, ${algorithm}`,
      [...servers].map(([name, server], index) => ({
        Server: name,
        'Tokens/s': results[index].rate,
        '× oidc-provider': results[index].rate / results[0].rate,
        'p99 (ms)': results[index].p99,
        Errors: results[index].errors,
        'Peak memory (MB)': server.process.memory().peak,
      })),
    );
    for (const server of servers.values()) await server.stop();
  }
}
