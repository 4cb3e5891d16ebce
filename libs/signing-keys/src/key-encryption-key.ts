import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingName, type Settings } from '#libs/config';
import { StartupError } from '#libs/errors';

/** The configured key, else the one beside the embedded database, which the first start makes. */
export function loadKeyEncryptionKey(settings: Settings, hasStoredKeys: boolean): string {
  if (settings.keyEncryptionKey !== undefined) return settings.keyEncryptionKey;
  const file = join(settings.dataDir, 'key-encryption-key');
  if (!existsSync(file)) {
    if (hasStoredKeys) {
      throw new StartupError(
        `The signing keys are encrypted, but ${file} is missing. Restore it, or set ${settingName('KEYENCRYPTIONKEY')}.`,
      );
    }
    const key = randomBytes(32).toString('base64url');
    writeFileSync(`${file}.new`, key, { mode: 0o600, flush: true });
    renameSync(`${file}.new`, file);
  }
  return readFileSync(file, 'utf8').trim();
}
