import { Injectable } from '@nestjs/common';
import { compactVerify, errors, type JWTPayload } from 'jose';
import { KeyRing, type UsableKey } from './key-ring.js';
import { signatureOf } from './signature.js';

/** The `typ` header, which keeps one kind of token from passing as another (RFC 8725 section 3.11). */
export type JwtType = 'at+jwt' | 'JWT' | 'logout+jwt';

/** Ours are shorter. jose copies a header before it checks it, and a deep one overflows the stack. */
const MAX_HEADER_LENGTH = 256;

/** Signs the service's own JWTs, and recognises them. */
@Injectable()
export class Jwts {
  private readonly headers = new WeakMap<UsableKey, Partial<Record<JwtType, string>>>();

  constructor(private readonly keyRing: KeyRing) {}

  async sign(typ: JwtType, claims: JWTPayload): Promise<string> {
    const key = await this.keyRing.signingKey();
    const signingInput = `${this.headerOf(key, typ)}.${encode(claims)}`;
    return `${signingInput}.${signatureOf(signingInput, key)}`;
  }

  /** The claims of a JWT of this type that a published key signed. Judging them is the caller's job. */
  async read(typ: JwtType, token: string): Promise<JWTPayload | undefined> {
    if (token.indexOf('.') > MAX_HEADER_LENGTH) return undefined;
    try {
      const { payload } = await compactVerify(token, async (header) => {
        const verifier = await this.keyRing.verificationKey(header.kid);
        if (verifier?.algorithm === header.alg && header.typ === typ) return verifier.key;
        throw new errors.JWKSNoMatchingKey();
      });
      return JSON.parse(new TextDecoder().decode(payload)) as JWTPayload;
    } catch (error) {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    }
  }

  private headerOf(key: UsableKey, typ: JwtType): string {
    let headers = this.headers.get(key);
    if (!headers) this.headers.set(key, (headers = {}));
    return (headers[typ] ??= encode({ alg: key.algorithm, kid: key.kid, typ }));
  }
}

function encode(part: object): string {
  return Buffer.from(JSON.stringify(part)).toString('base64url');
}
