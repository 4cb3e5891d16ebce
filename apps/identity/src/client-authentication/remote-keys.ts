import { Injectable } from '@nestjs/common';
import type { JWK } from 'jose';
import { LRUCache } from 'lru-cache';
import { Clock, MINUTE, SECOND } from '#libs/clock';
import { OAuthError } from '#libs/errors';
import { Log } from '#libs/logging';
import { Outbound } from '#libs/outbound';
import { withoutTrailingSlashes } from '#libs/uri-provenance';

/** A key that its owner has withdrawn works for this long at most. */
export const KEYS_MAX_AGE_MS = 5 * MINUTE;
/** Anyone can present an assertion, so this is also how often a stranger can make the service call out. */
export const KEYS_MIN_AGE_MS = 5 * SECOND;

const MAX_KEYS = 100;

/** Where keys are published: at an address, or wherever an issuer's discovery document says. */
export type KeyLocation = { readonly jwksUri: string } | { readonly issuer: string };

interface Fetch {
  readonly at: number;
  /** Undefined if the fetch failed. */
  readonly keys: Promise<readonly JWK[] | undefined>;
}

/** The public keys of clients and of the issuers that they trust. */
@Injectable()
export class RemoteKeys {
  private readonly fetches = new LRUCache<string, Fetch>({ max: 1000 });

  constructor(
    private readonly outbound: Outbound,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async get(location: KeyLocation, maxAgeMs: number): Promise<readonly JWK[]> {
    const keys =
      (await this.recent(location, maxAgeMs)) ?? (await this.recent(location, KEYS_MIN_AGE_MS));
    if (keys) return keys;
    throw new OAuthError(
      'invalid_client',
      "The keys for this assertion could not be fetched. The service's log has the cause.",
    );
  }

  private recent(location: KeyLocation, maxAgeMs: number): Fetch['keys'] {
    const id = JSON.stringify(location);
    const last = this.fetches.get(id);
    if (last && this.clock.now() - last.at < maxAgeMs) return last.keys;
    const keys = this.fetch(location).catch((err: unknown) => {
      this.log.warn({ err, ...location }, 'Could not fetch the keys for a client assertion');
      return undefined;
    });
    this.fetches.set(id, { at: this.clock.now(), keys });
    return keys;
  }

  private async fetch(location: KeyLocation): Promise<JWK[]> {
    const uri = 'jwksUri' in location ? location.jwksUri : await this.discover(location.issuer);
    const { keys } = Object(await this.outbound.getJson(uri)) as { keys?: unknown };
    if (Array.isArray(keys) && keys.length <= MAX_KEYS) return keys as JWK[];
    throw new Error(`The answer is not a key set of up to ${MAX_KEYS} keys.`);
  }

  /** OpenID Connect Discovery sections 4 and 4.3. */
  private async discover(issuer: string): Promise<string> {
    const url = `${withoutTrailingSlashes(issuer)}/.well-known/openid-configuration`;
    const metadata = Object(await this.outbound.getJson(url)) as Record<string, unknown>;
    if (metadata.issuer === issuer && typeof metadata.jwks_uri === 'string')
      return metadata.jwks_uri;
    throw new Error('The discovery document names another issuer, or no jwks_uri.');
  }
}
