import { Injectable } from '@nestjs/common';
import { GrantType } from '#libs/client-store';
import { DeviceRequests, UserGrants } from '#libs/grants';
import { newId } from '#libs/storage';
import {
  type Grant,
  rejectUnallowedGrant,
  type TokenRequest,
  type TokenResponse,
} from './grant.js';
import { activationOf, UserTokens } from './user-tokens.js';

/** RFC 8628 section 3.4. */
@Injectable()
export class DeviceCodeGrant implements Grant {
  readonly type = GrantType.deviceCode;
  readonly credential = 'device_code';

  constructor(
    private readonly devices: DeviceRequests,
    private readonly grants: UserGrants,
    private readonly tokens: UserTokens,
  ) {}

  async redeem(request: TokenRequest): Promise<TokenResponse> {
    const { door, parameters, client } = request;
    rejectUnallowedGrant(client, this.type);
    const deviceCode = parameters.require(this.credential);
    const authorization = await this.devices.poll(door.tenant, client, deviceCode);
    const grant = { grantId: newId(), authorization };
    const entitlement = await this.tokens.entitle(request, grant);

    await this.devices.redeem(door.tenant, deviceCode);
    const active = await this.grants.open(door.tenant, grant, activationOf(entitlement));
    return { ...entitlement.response, refresh_token: active.refreshToken };
  }
}
