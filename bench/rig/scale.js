import { inTurns } from './compare.js';
import { inRotation } from './load.js';

/**
 * Measures a small and a large product in turns.
 * @param requestsFor The requests for one of them, from the product and its size.
 * @param figure `rate` is measured under full load, `p95` one request at a time.
 */
export async function compareSizes(products, label, figure, requestsFor) {
  const contenders = [...products].map(([size, product]) => {
    const { requests, check } = requestsFor(product, size);
    return { port: product.port, next: inRotation(requests), warmUp: requests.length, check };
  });
  const results = await inTurns(contenders, figure === 'p95' ? { connections: 1, seconds: 1 } : {});
  const [small, large] = results.map((result) => result[figure]);
  return sizeRow(products, label, small, large);
}

export function sizeRow(products, label, ...values) {
  const sizes = [...products.keys()].map((size) => size.toLocaleString('en'));
  return {
    Measure: label,
    [`At ${sizes[0]}`]: values[0],
    [`At ${sizes[1]}`]: values[1],
    Ratio: values[1] / values[0],
  };
}

/** `count` numbers that lie evenly over `0…size`. */
export function spread(count, size) {
  return Array.from({ length: Math.min(count, size) }, (_, index) =>
    Math.floor((index * size) / Math.min(count, size)),
  );
}
