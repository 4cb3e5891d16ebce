import { ConfigurationCache } from '../../libs/storage/src/configuration-cache.js';

function arrange() {
  const cache = new ConfigurationCache(1);
  cache.caughtUp(Infinity);
  let loads = 0;
  const get = (generation = 'g') => cache.get(generation, 'key', () => Promise.resolve(++loads));
  return { cache, get };
}

test('callers that miss together share one load', async () => {
  const { get } = arrange();
  expect(await Promise.all([get(), get(), get('other')])).toEqual([1, 1, 2]);
});

test('nobody joins a load that began before a change', async () => {
  const { cache, get } = arrange();
  const early = get();
  cache.changed('g');
  expect([await Promise.all([early, get()]), await get()]).toEqual([[1, 2], 2]);
});

test('a failed load is not remembered', async () => {
  const { cache, get } = arrange();
  await expect(cache.get('g', 'key', () => Promise.reject(new Error('Down.')))).rejects.toThrow();
  expect(await get()).toBe(1);
});

test('a change still counts after so many others that they are no longer listed', async () => {
  const { cache, get } = arrange();
  const early = get();
  cache.changed('g');
  for (let count = 0; count < 100_000; count++) cache.changed(`other-${count}`);
  expect([await early, await get(), await get()]).toEqual([1, 2, 2]);
});
