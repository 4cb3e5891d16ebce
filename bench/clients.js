import { tokenCheck } from './rig/check-tokens.js';
import { report } from './rig/compare.js';
import { request } from './rig/load.js';
import { clientId } from './rig/population.js';
import { ENGINES, Product, tokenRequest } from './rig/product.js';
import { compareSizes, sizeRow, spread } from './rig/scale.js';

const LARGE = Number(process.env.BENCH_CLIENTS ?? 100_000);

const tokensOf = (count) => (product, size) => ({
  requests: spread(count, size).map((index) => tokenRequest('/bench', clientId(index))),
  check: tokenCheck(product.url),
});

const readsOf = (count, pathOf) => (product, size) => ({
  requests: spread(count, size).map((index) =>
    request('GET', `/bench/v1/${pathOf(clientId(index))}`, product.adminHeaders),
  ),
});

/** One tenant with many clients, against one with a tenth of them. */
export default async function clients() {
  for (const engine of ENGINES) {
    const products = new Map();
    for (const size of [LARGE / 10, LARGE])
      products.set(size, await (await Product.on(engine)).populate(size));
    const compare = (...args) => compareSizes(products, ...args);
    const memory = (label) =>
      sizeRow(products, label, ...[...products.values()].map((one) => one.process.memory().peak));

    report(`Clients of one tenant, ${engine}`, [
      await compare('Tokens/s, 1,000 clients in rotation', 'rate', tokensOf(1000)),
      memory('Peak memory so far (MB)'),
      await compare('Tokens/s, all in rotation', 'rate', tokensOf(Infinity)),
      memory('Peak memory so far (MB)'),
      await compare(
        'Read a client, p95 (ms)',
        'p95',
        readsOf(1000, (id) => `clients/${id}`),
      ),
      await compare(
        'First page of 100, p95 (ms)',
        'p95',
        readsOf(1, () => 'clients/getPaged'),
      ),
      await compare(
        'Search by text, p95 (ms)',
        'p95',
        readsOf(10, (id) => `clients/getPaged?filter=${id}`),
      ),
    ]);
    for (const product of products.values()) await product.stop();
  }
}
