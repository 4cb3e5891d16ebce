import { postForm } from './http.js';
import { type Credentials, UserAgent } from './user-agent.js';

/** Answers a device's request as a user would, given its `verification_uri_complete`. */
export async function decideOnDevice(
  url: string,
  user: Credentials,
  decision: 'allow' | 'deny' = 'allow',
) {
  const agent = new UserAgent();
  const last = await agent.submit(await agent.signIn(url, user), { decision });
  if (!/\/device\/(approved|denied)$/.test(last.url.pathname)) throw new Error(last.text);
  return last;
}

/** The token response for a user, by the device flow of `octo-cli`. */
export async function userTokens(
  issuer: string,
  user: Credentials,
  scope = 'openid profile email role offline_access octo_api',
) {
  const client_id = 'octo-cli';
  const { body } = await postForm(`${issuer}/connect/deviceauthorization`, { client_id, scope });
  await decideOnDevice(body.verification_uri_complete, user);
  const grant_type = 'urn:ietf:params:oauth:grant-type:device_code';
  const fields = { client_id, grant_type, device_code: body.device_code };
  return (await postForm(`${issuer}/connect/token`, fields)).body;
}
