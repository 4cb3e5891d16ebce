import { createPublicKey, type KeyObject } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { JWK } from 'jose';
import { Clock } from '#libs/clock';
import { settingName, Settings, type SigningAlgorithm } from '#libs/config';
import { hasCode, StartupError } from '#libs/errors';
import { type Collection, Database } from '#libs/storage';
import { loadKeyEncryptionKey } from './key-encryption-key.js';
import { signerAt } from './key-schedule.js';
import { KEY_SET_ID, KeySet, type StoredKey } from './key-set.record.js';
import { KeyVault } from './key-vault.js';

export interface UsableKey {
  readonly kid: string;
  readonly algorithm: SigningAlgorithm;
  readonly key: KeyObject;
}

type Keys = readonly StoredKey[];

/** The service's signing keys. All tenants share them; a token's `iss` tells the tenants apart. */
@Injectable()
export class KeyRing implements OnModuleInit {
  private vault!: KeyVault;
  private signer?: UsableKey;
  private readonly verifiers = new WeakMap<StoredKey, UsableKey>();

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async onModuleInit(): Promise<void> {
    const hasStoredKeys = (await this.records.get(KEY_SET_ID)) !== undefined;
    this.vault = new KeyVault(loadKeyEncryptionKey(this.settings, hasStoredKeys));
    if (!hasStoredKeys) await this.createFirstKey();
    await this.signingKey().catch((cause: unknown) => {
      if (hasCode(cause, 'unavailable')) throw cause;
      throw new StartupError(
        `The key-encryption key does not open the stored signing keys. Set ${settingName('KEYENCRYPTIONKEY')} to the value that this database was started with.`,
        { cause },
      );
    });
  }

  async signingKey(): Promise<UsableKey> {
    const stored = signerAt(await this.keys(), this.clock.now());
    if (!stored) throw new Error('The database holds no signing key.');
    if (this.signer?.kid !== stored.kid) {
      const key = await this.vault.unseal(stored);
      this.signer = { kid: stored.kid, algorithm: stored.algorithm, key };
    }
    return this.signer;
  }

  async verificationKey(kid: unknown): Promise<UsableKey | undefined> {
    const stored = (await this.keys()).find((key) => key.kid === kid);
    if (stored && !this.verifiers.has(stored)) {
      const key = createPublicKey({ key: { ...stored.publicJwk }, format: 'jwk' });
      this.verifiers.set(stored, { kid: stored.kid, algorithm: stored.algorithm, key });
    }
    return stored && this.verifiers.get(stored);
  }

  async publicKeys(): Promise<JWK[]> {
    const keys = await this.keys();
    return keys.map(({ publicJwk, kid, algorithm }) => ({
      ...publicJwk,
      kid,
      alg: algorithm,
      use: 'sig',
    }));
  }

  async keys(): Promise<Keys> {
    const keySet = await this.database.global.cached('keys', () => this.records.get(KEY_SET_ID));
    return keySet?.keys ?? [];
  }

  generate(algorithm: SigningAlgorithm, signsFrom: number): Promise<StoredKey> {
    return this.vault.generate(algorithm, signsFrom);
  }

  /** One atomic write. `decide` runs again if another replica came between. */
  async change(
    decide: (keys: Keys, newest: StoredKey) => Keys | Promise<Keys>,
  ): Promise<{ added: Keys; removed: Keys }> {
    let before: Keys = [];
    const stored = await this.records.update(KEY_SET_ID, async (keySet) => {
      before = keySet.keys;
      const newest = before.at(-1);
      return newest ? { ...keySet, keys: await decide(before, newest) } : keySet;
    });
    const after = stored?.keys ?? [];
    return {
      added: after.filter((key) => !before.includes(key)),
      removed: before.filter((key) => !after.includes(key)),
    };
  }

  /** Of replicas that start together, one stores its key and the others use it. */
  private async createFirstKey(): Promise<void> {
    const key = await this.generate(this.settings.signingAlgorithm, this.clock.now());
    await this.records.insertIfAbsent({ id: KEY_SET_ID, keys: [key] });
  }

  private get records(): Collection<KeySet> {
    return this.database.global.records(KeySet);
  }
}
