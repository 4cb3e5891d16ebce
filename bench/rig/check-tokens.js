import assert from 'node:assert/strict';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import { AUDIENCE, ROLES, SCOPE } from './population.js';

/** Verifies sampled token responses: the signature, the claims, and that no token was sent twice. */
export function tokenCheck(url, algorithm = 'RS256', tenant = 'bench') {
  const keys = createRemoteJWKSet(
    new URL(`${url}/${tenant}/.well-known/openid-configuration/jwks`),
  );
  return async (samples) => {
    assert.ok(samples.length > 0, 'No token was issued.');
    const ids = new Set();
    for (const { access_token } of samples) {
      const options = { audience: AUDIENCE, algorithms: [algorithm], typ: 'at+jwt' };
      const { payload } = await jwtVerify(access_token, keys, options);
      assert.deepEqual([payload.scope, payload.role], [SCOPE, ROLES]);
      ids.add(payload.jti);
    }
    assert.equal(ids.size, samples.length);
  };
}
