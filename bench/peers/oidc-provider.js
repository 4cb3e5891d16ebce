// The peer: its in-memory store, and JWT access tokens with the product's claims.
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair } from 'jose';
import Provider from 'oidc-provider';
import { AUDIENCE, clientId, range, ROLES, SCOPE, secretOf } from '../rig/population.js';

const { PORT, ALGORITHM, CLIENTS } = process.env;
const { privateKey } = await generateKeyPair(ALGORITHM, { extractable: true });

const provider = new Provider(`http://127.0.0.1:${PORT}/bench`, {
  jwks: { keys: [await exportJWK(privateKey)] },
  clientDefaults: { id_token_signed_response_alg: ALGORITHM },
  clients: [...range(Number(CLIENTS)).map(clientId), AUDIENCE].map((id) => ({
    client_id: id,
    client_secret: secretOf(id),
    grant_types: ['client_credentials'],
    response_types: [],
    redirect_uris: [],
  })),
  routes: {
    token: '/bench/connect/token',
    introspection: '/bench/connect/introspect',
    jwks: '/bench/.well-known/openid-configuration/jwks',
  },
  ttl: { ClientCredentials: 3600 },
  extraTokenClaims: () => ({
    nbf: Math.floor(Date.now() / 1000),
    role: ROLES,
    tenant_id: 'bench',
    tenant_generation: '0'.repeat(24),
    client_stamp: '0'.repeat(24),
  }),
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true, allowedPolicy: () => true },
    resourceIndicators: {
      defaultResource: () => 'urn:jwt',
      // It introspects only opaque tokens, so those are what the introspection benchmark asks for.
      getResourceServerInfo: (_, resource) => ({
        scope: SCOPE,
        audience: AUDIENCE,
        accessTokenFormat: resource === 'urn:jwt' ? 'jwt' : 'opaque',
        jwt: { sign: { alg: ALGORITHM } },
      }),
    },
  },
});

createServer(provider.callback()).listen(PORT, '127.0.0.1', () => console.log('ready'));
