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

describe('with twice as many values in rotation as it holds', () => {
  async function filled() {
    const { cache } = arrange();
    const isKept = async (key: string) => {
      const load = jest.fn(() => Promise.resolve('x'.repeat(800)));
      await cache.get('g', key, load);
      return load.mock.calls.length === 0;
    };
    const round = async () => {
      let hits = 0;
      for (let key = 0; key < 2000; key++) if (await isKept(`key-${key}`)) hits++;
      return hits;
    };
    await round();
    return { cache, isKept, round };
  }

  it('still answers for many', async () => {
    expect(await (await filled()).round()).toBeGreaterThan(800);
  });

  it('takes in what is asked for often', async () => {
    const { isKept } = await filled();
    for (let asked = 0; asked < 1000; asked++) await isKept('often');
    expect(await isKept('often')).toBe(true);
  });

  it('takes in a shared value at once', async () => {
    const { cache } = await filled();
    const load = jest.fn(() => Promise.resolve({ scopes: ['openid'] }));
    for (let asked = 0; asked < 5; asked++) await cache.getShared('g', 'shared', load);
    expect(load).toHaveBeenCalledTimes(1);
  });
});
