import { once } from 'node:events';
import { createServer, type Server as Listener } from 'node:http';
import { Registry } from 'prom-client';
import { listenFailure } from './listen-failure.js';

/** Metrics name tenants and clients, so they have a port of their own that no proxy leads to. */
export async function serveMetrics(
  { port, host }: { port: number; host: string },
  read: () => Promise<string>,
): Promise<Listener> {
  const listener = createServer(({ url = '' }, response) => {
    if (!/^\/metrics($|\?)/.test(url)) {
      response.writeHead(404).end('Only /metrics is served here.\n');
      return;
    }
    read().then(
      (text) => response.setHeader('content-type', Registry.PROMETHEUS_CONTENT_TYPE).end(text),
      () => response.writeHead(503).end('The metrics could not be read in time.\n'),
    );
  });
  await once(listener.listen(port, host), 'listening').catch((cause: unknown) => {
    throw listenFailure(cause, port, 'METRICS__');
  });
  return listener;
}
