import { createPublicKey } from 'node:crypto';
import { Failure } from '../failure.js';
import { isObject, parseJson, readText } from './read-file.js';

/** Reads a key set, one JSON Web Key or a PEM key. No private part ever leaves this machine. */
export function readKeySet(path: string): { keys: unknown[] } {
  const text = readText(path);
  if (text.includes('-----BEGIN ')) return { keys: [publicKeyIn(text, path)] };
  const json = parseJson(text, path);
  const keys = [isObject(json) && 'keys' in json ? json.keys : json].flat();
  if (!keys.every(isPublicKey)) {
    throw new Failure('stopped', `${path} must hold public JSON Web Keys, with no private part.`, [
      'Nothing was sent.',
    ]);
  }
  return { keys };
}

function isPublicKey(key: unknown): boolean {
  return isObject(key) && 'kty' in key && !('d' in key || 'k' in key);
}

function publicKeyIn(pem: string, path: string): object {
  try {
    return createPublicKey(pem).export({ format: 'jwk' });
  } catch {
    throw new Failure('stopped', `${path} holds no RSA, EC or Ed25519 key that can be read.`);
  }
}
