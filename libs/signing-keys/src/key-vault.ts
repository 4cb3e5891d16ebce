import { createPrivateKey, hkdfSync, type JsonWebKey, type KeyObject } from 'node:crypto';
import {
  calculateJwkThumbprint,
  compactDecrypt,
  CompactEncrypt,
  exportJWK,
  generateKeyPair,
} from 'jose';
import type { SigningAlgorithm } from '#libs/config';
import type { StoredKey } from './key-set.record.js';

/** Makes signing keys, and keeps their private halves encrypted under the key-encryption key. */
export class KeyVault {
  private readonly secret: Uint8Array;

  constructor(keyEncryptionKey: string) {
    this.secret = new Uint8Array(
      hkdfSync('sha256', keyEncryptionKey, '', 'octo-identity signing keys', 32),
    );
  }

  async generate(algorithm: SigningAlgorithm, signsFrom: number): Promise<StoredKey> {
    const { publicKey, privateKey } = await generateKeyPair(algorithm, { extractable: true });
    const publicJwk = await exportJWK(publicKey);
    const privateJwk = new TextEncoder().encode(JSON.stringify(await exportJWK(privateKey)));
    const sealedPrivateKey = await new CompactEncrypt(privateJwk)
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .encrypt(this.secret);
    const kid = await calculateJwkThumbprint(publicJwk);
    return { kid, algorithm, publicJwk, sealedPrivateKey, signsFrom };
  }

  async unseal({ sealedPrivateKey }: StoredKey): Promise<KeyObject> {
    const { plaintext } = await compactDecrypt(sealedPrivateKey, this.secret);
    const key = JSON.parse(new TextDecoder().decode(plaintext)) as JsonWebKey;
    return createPrivateKey({ key, format: 'jwk' });
  }
}
