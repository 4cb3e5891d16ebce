import assert from 'node:assert/strict';
import { PASSWORD } from './product.js';
import { send } from './send.js';

/**
 * Signs `user-<index>` in, from a loopback address of that user's own.
 * @returns False if the service was too busy.
 */
export async function signIn({ url }, index) {
  const localAddress = `127.1.${index >> 8}.${index & 255}`;
  const page = await send(`${url}/bench/login`, { localAddress });
  const csrf = /name="csrf" value="([^"]+)"/.exec(page.body)[1];
  const headers = {
    cookie: page.headers['set-cookie'].map((cookie) => cookie.split(';')[0]).join('; '),
    'content-type': 'application/x-www-form-urlencoded',
  };
  const form = new URLSearchParams({ csrf, username: `user-${index}`, password: PASSWORD });
  const { status } = await send(
    `${url}/bench/login`,
    { method: 'POST', localAddress, headers },
    String(form),
  );
  assert.ok([302, 303, 503].includes(status), `A sign-in got ${status}.`);
  return status !== 503;
}
