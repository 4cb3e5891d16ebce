import { createRemoteJWKSet, jwtVerify } from 'jose';
import * as openid from 'openid-client';

/** Configures openid-client from an issuer's discovery document, as any stock client would. */
export function discover(issuer: string, clientId: string, authentication = openid.None()) {
  return openid.discovery(new URL(issuer), clientId, undefined, authentication, {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the tests speak http on loopback
    execute: [openid.allowInsecureRequests],
  });
}

/** Verifies an access token as an API would: against the keys that its issuer publishes. */
export async function verifyAccessToken(issuer: string, token: string) {
  const { jwks_uri } = (await discover(issuer, 'any')).serverMetadata();
  const keys = createRemoteJWKSet(new URL(String(jwks_uri)));
  return jwtVerify(token, keys, { issuer, typ: 'at+jwt' });
}
