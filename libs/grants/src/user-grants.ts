import { Injectable } from '@nestjs/common';
import { type Client, MAX_SIGNED_TOKEN_LIFETIME } from '#libs/client-store';
import { Clock, MINUTE, SECOND, toSeconds } from '#libs/clock';
import type { Draft } from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { hashOf, newHandle, randomKey } from './handle.js';
import { catchUp, joinRefreshToken, rotate, splitRefreshToken } from './refresh-chain.js';
import { NO_REVOCATIONS, type TokenId, withRevoked } from './revocations.js';
import {
  type Authorization,
  type Code,
  type CodeTerms,
  type RefreshChain,
  UserGrant,
} from './user-grant.record.js';

const CODE_LIFETIME_MS = 5 * MINUTE;

export type CodeGrant = UserGrant & { readonly code: Code };
export type OfflineGrant = UserGrant & { readonly chain: RefreshChain };

/** How a grant goes on once its first tokens are issued. */
export interface Activation {
  readonly client: Client;
  readonly isOffline: boolean;
  /** The DPoP key that refreshing must prove. */
  readonly boundKey: string | null;
}

interface ActiveGrant {
  readonly refreshToken: string | undefined;
}

/** Keeps what users have granted. Each step of a grant's life is one atomic write of its record. */
@Injectable()
export class UserGrants {
  constructor(private readonly clock: Clock) {}

  find(tenant: Tenant, grantId: string): Promise<UserGrant | undefined> {
    return tenant.records(UserGrant).get(grantId);
  }

  async issueCode(tenant: Tenant, authorization: Authorization, terms: CodeTerms): Promise<string> {
    const code = newHandle(tenant);
    const expiresAt = this.clock.now() + CODE_LIFETIME_MS;
    await tenant.records(UserGrant).insert({
      ...blankGrant(hashOf(code), authorization),
      endsWithSession: authorization.sid,
      code: { ...terms, expiresAt, isRedeemed: false },
      expiresAt,
    });
    return code;
  }

  async findByCode(tenant: Tenant, code: string): Promise<CodeGrant | undefined> {
    const grant = await this.find(tenant, hashOf(code));
    return grant?.code ? { ...grant, code: grant.code } : undefined;
  }

  /** Of any number of callers one succeeds. The others get undefined. */
  async redeemCode(
    tenant: Tenant,
    before: CodeGrant,
    activation: Activation,
  ): Promise<ActiveGrant | undefined> {
    if (before.code.isRedeemed) return undefined;
    const { fields, refreshToken } = this.activate(tenant, activation);
    const after = { ...before, ...fields, code: { ...before.code, isRedeemed: true } };
    const [written] = await tenant.records(UserGrant).replaceMany([{ before, after }]);
    return written && { refreshToken };
  }

  /** For an authorization that came about without a code. */
  async open(
    tenant: Tenant,
    { grantId, authorization }: { grantId: string; authorization: Authorization },
    activation: Activation,
  ): Promise<ActiveGrant> {
    const { fields, refreshToken } = this.activate(tenant, activation);
    await tenant.records(UserGrant).insert({ ...blankGrant(grantId, authorization), ...fields });
    return { refreshToken };
  }

  /** The unexpired grant that the token is of, even if the token has been replaced. */
  async findByRefreshToken(tenant: Tenant, token: string): Promise<OfflineGrant | undefined> {
    const { handle } = splitRefreshToken(token);
    const grant = await tenant.records(UserGrant).findBy('chainId', hashOf(handle));
    if (!grant?.chain || grant.chain.expiresAt <= this.clock.now()) return undefined;
    return { ...grant, chain: grant.chain };
  }

  /** The chain's newest token. Undefined if the given one was replaced before the grace period. */
  newestToken({ chain }: OfflineGrant, token: string): string | undefined {
    const { handle, secret } = splitRefreshToken(token);
    const newest = catchUp(chain, secret, this.clock.now());
    return newest && joinRefreshToken(handle, newest);
  }

  /** Replaces the token, unless another request just has. Returns the chain's newest. */
  async rotateToken(tenant: Tenant, grantId: string, token: string): Promise<string | undefined> {
    const { secret } = splitRefreshToken(token);
    const grant = await tenant
      .records(UserGrant)
      .update(grantId, (current) =>
        current.chain?.secretHash === hashOf(secret)
          ? { ...current, chain: rotate(current.chain, secret, this.clock.now()) }
          : current,
      );
    return grant?.chain ? this.newestToken({ ...grant, chain: grant.chain }, token) : undefined;
  }

  /** @returns Whether this call was the one that ended it. */
  async revoke(tenant: Tenant, grantId: string): Promise<boolean> {
    return (await tenant.records(UserGrant).take(grantId)) !== undefined;
  }

  async revokeAccessToken(tenant: Tenant, grantId: string, token: TokenId): Promise<void> {
    await tenant.records(UserGrant).update(grantId, (grant) => ({
      ...grant,
      revocations: withRevoked(grant.revocations, token, toSeconds(this.clock.now())),
    }));
  }

  endWithSession(tenant: Tenant, sid: string): Promise<void> {
    return tenant.records(UserGrant).deleteWhere({ endsWithSession: sid });
  }

  /** The record must outlast every access token that can come of it. */
  private activate(tenant: Tenant, { client, isOffline, boundKey }: Activation) {
    const now = this.clock.now();
    if (!isOffline) {
      return { fields: { expiresAt: now + client.accessTokenLifetime * SECOND + MINUTE } };
    }
    const [handle, secret] = [newHandle(tenant), randomKey()];
    const chain = {
      secretHash: hashOf(secret),
      salt: randomKey(),
      rotatedAt: [],
      boundKey,
      issuedAt: now,
      expiresAt: now + client.refreshTokenLifetime * SECOND,
    };
    const expiresAt = chain.expiresAt + MAX_SIGNED_TOKEN_LIFETIME * SECOND;
    return {
      fields: { chainId: hashOf(handle), chain, endsWithSession: null, expiresAt },
      refreshToken: joinRefreshToken(handle, secret),
    };
  }
}

function blankGrant(id: string, authorization: Authorization): Omit<Draft<UserGrant>, 'expiresAt'> {
  return {
    id,
    authorization,
    endsWithSession: null,
    code: null,
    chainId: null,
    chain: null,
    revocations: NO_REVOCATIONS,
  };
}
