import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** Unlike `fetch`, it can choose its local address, and waits over five minutes, as a restore may need. */
export async function send(url, options, body) {
  const [response] = await once(request(url, options).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}
