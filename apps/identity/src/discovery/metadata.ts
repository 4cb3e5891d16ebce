import { CLIENT_KEY_ALGORITHMS } from '#libs/access-guard';
import type { Catalog } from '#libs/api-catalog';
import { GrantType } from '#libs/client-store';
import type { Door } from '../protocol/doors.js';

const AUTH_METHODS = ['client_secret_basic', 'client_secret_post'];

/** OpenID Connect Discovery section 3 and RFC 8414 section 2. */
export function metadataOf({ issuer, base }: Door, catalog: Catalog): object {
  const listed = [...catalog.identityResources, ...catalog.apiScopes].filter(
    (scope) => scope.showInDiscoveryDocument,
  );
  return {
    issuer,
    jwks_uri: `${base}/.well-known/openid-configuration/jwks`,
    token_endpoint: `${base}/connect/token`,
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    introspection_endpoint: `${base}/connect/introspect`,
    introspection_endpoint_auth_methods_supported: AUTH_METHODS,
    grant_types_supported: [GrantType.clientCredentials],
    scopes_supported: listed.map((scope) => scope.name),
    dpop_signing_alg_values_supported: CLIENT_KEY_ALGORITHMS,
  };
}
