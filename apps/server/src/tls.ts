import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { settingName, type Settings } from '#libs/config';
import { messageOf, StartupError } from '#libs/errors';

export function loadCertificate({ tls }: Settings['operations']): SecureContextOptions | undefined {
  if (!tls) return undefined;
  try {
    const files = { cert: readFileSync(tls.certificate), key: readFileSync(tls.key) };
    createSecureContext(files);
    return files;
  } catch (cause) {
    throw new StartupError(
      `Cannot use the TLS certificate (${messageOf(cause)}). ${settingName('TLS__CERTIFICATEPATH')} and ${settingName('TLS__KEYPATH')} must name a PEM certificate and its unencrypted key.`,
      { cause },
    );
  }
}
