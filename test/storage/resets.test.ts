import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { Service } from '../support/service.js';
import { describeWith, newStore } from '../support/store.js';
import { eventually } from '../support/waiting.js';

/** Stands between the service and MongoDB, and can reset every connection as a killed server does. */
async function startRelay({ hostname, port }: URL) {
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = connect(Number(port), hostname);
    sockets.push(near, far);
    near.pipe(far).pipe(near);
    for (const socket of [near, far]) socket.on('error', () => socket.destroy());
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    host: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    reset: () => sockets.splice(0).map((socket) => socket.resetAndDestroy()),
    close: () => server.close(),
  };
}

describeWith('mongod')('a connection to MongoDB that was reset unnoticed', () => {
  it('means that the store is unavailable, until the next try', async () => {
    const store = newStore('mongodb');
    const uri = new URL(String(store.settings.MONGOURI));
    const relay = await startRelay(uri);
    const service = new Service(store, {
      MONGOURI: `mongodb://${relay.host}${uri.pathname}?directConnection=true`,
    });
    try {
      await service.start();
      // So that the pool has connections to spare.
      await Promise.all(Array.from({ length: 20 }, () => service.engine.ping()));
      relay.reset();
      await expect(service.engine.ping()).rejects.toMatchObject({ code: 'unavailable' });
      await eventually(() => service.engine.ping());
    } finally {
      await service.remove();
      relay.close();
    }
  });
});
