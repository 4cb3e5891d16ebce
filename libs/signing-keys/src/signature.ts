import { constants, sign, type SigningOptions } from 'node:crypto';
import type { SigningAlgorithm } from '#libs/config';
import type { UsableKey } from './key-ring.js';

/** Each algorithm of RFC 7518 section 3 and RFC 8037 in the terms of node:crypto. */
const SCHEMES: Readonly<
  Record<SigningAlgorithm, readonly [digest: string | null, SigningOptions]>
> = {
  RS256: ['sha256', {}],
  PS256: ['sha256', { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 }],
  ES256: ['sha256', { dsaEncoding: 'ieee-p1363' }],
  EdDSA: [null, {}],
};

/**
 * Signs on the calling thread. jose goes through WebCrypto and the thread pool, which is slower where
 * a process has one core; docs/performance.md has the figures.
 */
export function signatureOf(signingInput: string, { algorithm, key }: UsableKey): string {
  const [digest, options] = SCHEMES[algorithm];
  return sign(digest, Buffer.from(signingInput), { key, ...options }).toString('base64url');
}
