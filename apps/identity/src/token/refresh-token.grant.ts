import { Injectable } from '@nestjs/common';
import { GrantType, isConfidential } from '#libs/client-store';
import { OAuthError } from '#libs/errors';
import { type Authorization, UserGrants } from '#libs/grants';
import { splitScopes } from '#libs/tokens';
import type { Grant, TokenRequest, TokenResponse } from './grant.js';
import { invalidGrant, rejectOtherKey, UserTokens } from './user-tokens.js';

/** RFC 6749 section 6. A client needs offline access for it, and no entry in its grant types. */
@Injectable()
export class RefreshTokenGrant implements Grant {
  readonly type = GrantType.refreshToken;
  readonly credential = 'refresh_token';

  constructor(
    private readonly grants: UserGrants,
    private readonly tokens: UserTokens,
  ) {}

  async redeem(request: TokenRequest): Promise<TokenResponse> {
    const { door, parameters, client } = request;
    const token = parameters.require(this.credential);
    const grant = await this.grants.findByRefreshToken(door.tenant, token);
    if (grant?.authorization.clientStamp !== client.stamp) {
      throw invalidGrant(
        'The refresh token is unknown, expired or revoked, or was issued to another client.',
      );
    }
    if (!client.isOfflineAccessEnabled) throw invalidGrant('The client has lost offline access.');
    rejectOtherKey(request, grant.chain.boundKey);
    const authorization = narrowed(grant.authorization, splitScopes(parameters.get('scope')));
    const entitlement = await this.tokens.entitle(request, { grantId: grant.id, authorization });

    // RFC 9700 section 4.14.2: the theft of a public client's token shows only if tokens rotate.
    const refreshToken = isConfidential(client)
      ? this.grants.newestToken(grant, token)
      : await this.grants.rotateToken(door.tenant, grant.id, token);
    if (!refreshToken)
      throw await this.tokens.revokeForReuse(entitlement, grant.id, 'refresh token');
    return { ...entitlement.response, refresh_token: refreshToken };
  }
}

/** Many clients repeat their first request's scopes, so one that was never granted is left out. */
function narrowed(authorization: Authorization, asked: string[] | undefined): Authorization {
  const scopes = authorization.scopes.filter((scope) => asked?.includes(scope) ?? true);
  if (scopes.length > 0) return { ...authorization, scopes };
  throw new OAuthError('invalid_scope', 'The user has granted none of the requested scopes.');
}
