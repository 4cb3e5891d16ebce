import { Prop, Schema } from '@nestjs/mongoose';
import type { JWK } from 'jose';
import type { SigningAlgorithm } from '#libs/config';
import { ConfigurationRecord } from '#libs/storage';

export interface StoredKey {
  /** The RFC 7638 thumbprint. */
  readonly kid: string;
  readonly algorithm: SigningAlgorithm;
  readonly publicJwk: JWK;
  /** A JWE under the key-encryption key. */
  readonly sealedPrivateKey: string;
  /** The newest key whose time has come is the one that signs. */
  readonly signsFrom: number;
}

/** One global record holds all keys, oldest first, so that each change to them is atomic. */
@Schema({ collection: 'signingKeys' })
export class KeySet extends ConfigurationRecord {
  @Prop({ type: [Object] }) readonly keys!: readonly StoredKey[];
}

export const KEY_SET_ID = 'keys';
