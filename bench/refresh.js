import assert from 'node:assert/strict';
import { inTurns, report } from './rig/compare.js';
import { formRequest } from './rig/load.js';
import { range } from './rig/population.js';
import { ENGINES, PASSWORD, Product } from './rig/product.js';

const CHAINS = 32;
const client_id = 'octo-cli';

/** Fills in the one form of each page, as a browser would, until a page has none. */
async function approve(url, cookies, fields) {
  const headers = { cookie: [...cookies.values()].join('; ') };
  const init = fields ? { method: 'POST', body: new URLSearchParams(fields) } : {};
  const response = await fetch(url, { redirect: 'manual', headers, ...init });
  assert.ok(response.status < 400, `${url} answered ${response.status}.`);
  for (const [cookie] of response.headers.getSetCookie().map((header) => header.split(';'))) {
    cookies.set(cookie.split('=')[0], cookie);
  }
  if (response.headers.has('location'))
    return approve(new URL(response.headers.get('location'), url), cookies);

  const html = (await response.text()).replaceAll('&amp;', '&');
  const action = /<form[^>]*action="([^"]*)"/.exec(html)?.[1];
  if (action === undefined) return undefined;
  const given = [...html.matchAll(/<input[^>]*name="([^"]*)"[^>]*value="([^"]*)"/g)].map((match) =>
    match.slice(1),
  );
  const typed = { username: 'admin@localhost', password: PASSWORD, decision: 'allow' };
  return approve(new URL(action, url), cookies, { ...Object.fromEntries(given), ...typed });
}

async function firstRefreshToken(product, cookies) {
  const post = (endpoint, fields) =>
    product.fetch(`/octosystem/connect/${endpoint}`, {
      method: 'POST',
      body: new URLSearchParams({ client_id, ...fields }),
    });
  const { device_code, verification_uri_complete } = await post('deviceauthorization', {
    scope: 'offline_access octo_api',
  });
  await approve(verification_uri_complete, cookies);
  return (
    await post('token', { grant_type: 'urn:ietf:params:oauth:grant-type:device_code', device_code })
  ).refresh_token;
}

/** Each connection follows a chain of its own, so every answer stands for one durable write. */
async function contender(product) {
  const cookies = new Map();
  const tokens = [];
  for (const chain of range(CHAINS)) tokens[chain] = await firstRefreshToken(product, cookies);
  const next = (chain, lastBody) => {
    if (lastBody) tokens[chain] = JSON.parse(lastBody).refresh_token;
    return formRequest('/octosystem/connect/token', {
      client_id,
      grant_type: 'refresh_token',
      refresh_token: tokens[chain],
    });
  };
  const check = (samples) =>
    assert.equal(new Set(samples.map((one) => one.refresh_token)).size, samples.length);
  return { port: product.port, next, check };
}

/** A public client's refresh tokens, which rotate. */
export default async function refresh() {
  const products = [];
  for (const engine of ENGINES) products.push(await Product.on(engine));
  const results = await inTurns(await Promise.all(products.map(contender)));
  report(
    'Refresh, RS256',
    results.map(({ rate, p99, errors }, index) => ({
      Engine: ENGINES[index],
      'Refreshes/s': rate,
      'p99 (ms)': p99,
      Errors: errors,
    })),
  );
  for (const product of products) await product.stop();
}
