import { Injectable } from '@nestjs/common';
import { catalogOf } from '#libs/api-catalog';
import { GrantType } from '#libs/client-store';
import { AccessTokens, grantScopes, splitScopes } from '#libs/tokens';
import {
  type Grant,
  rejectUnallowedGrant,
  type TokenRequest,
  tokenResponse,
  type TokenResponse,
} from './grant.js';

/** RFC 6749 section 4.4. */
@Injectable()
export class ClientCredentialsGrant implements Grant {
  readonly type = GrantType.clientCredentials;

  constructor(private readonly accessTokens: AccessTokens) {}

  async redeem({ door, parameters, client, boundKey }: TokenRequest): Promise<TokenResponse> {
    rejectUnallowedGrant(client, this.type);
    const grant = grantScopes(client, await catalogOf(door.tenant), {
      scopes: splitScopes(parameters.get('scope')),
      resource: parameters.get('resource'),
      hasUser: false,
    });
    const request = { tenant: door.tenant, issuer: door.issuer, client, grant, boundKey };
    return tokenResponse(await this.accessTokens.issue(request), request);
  }
}
