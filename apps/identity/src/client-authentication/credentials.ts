import type { FastifyRequest } from 'fastify';
import { unique } from '#libs/entities';
import { OAuthError } from '#libs/errors';
import type { Parameters } from '../protocol/parameters.js';

/** What a caller presented to say who it is. */
export interface Credentials {
  /** Each reading that the id could have, the most likely first. */
  readonly ids: readonly string[];
  /** Each reading of the secret. Empty if none was sent. */
  readonly secrets: readonly string[];
}

export function readCredentials(request: FastifyRequest, parameters: Parameters): Credentials {
  const id = parameters.get('client_id');
  const secret = parameters.get('client_secret');
  const basic = readBasic(request.headers.authorization);
  if (!basic) {
    if (id !== undefined) return { ids: [id], secrets: secret === undefined ? [] : [secret] };
    throw new OAuthError(
      'invalid_client',
      'Say which client is calling: by Basic authentication, or client_id.',
    );
  }
  // RFC 6749 section 2.3
  if (secret !== undefined) {
    throw new OAuthError(
      'invalid_request',
      'Send the secret in the header or in the body, not in both.',
    );
  }
  if (id !== undefined && !basic.ids.includes(id)) {
    throw new OAuthError(
      'invalid_request',
      'client_id differs from the id in the Authorization header.',
    );
  }
  return id === undefined ? basic : { ...basic, ids: [id] };
}

function readBasic(header: string | undefined): Credentials | undefined {
  if (header === undefined || !/^basic /i.test(header)) return undefined;
  const pair = Buffer.from(header.slice('basic '.length), 'base64').toString();
  const colon = pair.indexOf(':');
  if (colon < 1) {
    throw new OAuthError(
      'invalid_client',
      'The Basic credentials must be Base64 of <id>:<secret>.',
    );
  }
  return { ids: readingsOf(pair.slice(0, colon)), secrets: readingsOf(pair.slice(colon + 1)) };
}

/** RFC 6749 section 2.3.1 has both parts form-encoded, but `curl -u` and many others send them raw. */
function readingsOf(text: string): string[] {
  if (!/[%+]/.test(text)) return text === '' ? [] : [text];
  try {
    return unique([decodeURIComponent(text.replaceAll('+', ' ')), text]);
  } catch {
    return [text];
  }
}
