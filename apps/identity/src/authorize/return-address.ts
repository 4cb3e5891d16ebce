import { allowsRedirect, type Client } from '#libs/client-store';
import { OAuthError } from '#libs/errors';
import { plainAscii, quote } from '#libs/text';
import { form, submit } from '../pages/parts.js';
import type { Visit } from '../pages/visit.js';
import { type Fields, withFields } from '../pages/with-fields.js';
import type { Door } from '../protocol/doors.js';
import type { Parameters } from '../protocol/parameters.js';

export const RESPONSE_MODES = ['query', 'fragment', 'form_post'] as const;

/** Where and how the answer to an authorization request goes. */
export interface ReturnAddress {
  readonly redirectUri: string;
  readonly mode: (typeof RESPONSE_MODES)[number];
  readonly state: string | undefined;
  readonly issuer: string;
}

/** RFC 6749 section 4.1.2.1: until this has passed, no error may be sent by redirect. */
export function readReturnAddress(
  { issuer }: Door,
  client: Client,
  parameters: Parameters,
): ReturnAddress {
  const redirectUri = parameters.require('redirect_uri');
  rejectUnknownRedirectUri(client, 'redirectUris', redirectUri);
  const mode = RESPONSE_MODES.find((one) => one === parameters.get('response_mode')) ?? 'query';
  return { redirectUri, mode, state: parameters.get('state'), issuer };
}

export function rejectUnknownRedirectUri(
  client: Client,
  list: 'redirectUris' | 'postLogoutRedirectUris',
  uri: string,
): void {
  if (allowsRedirect(client, list, uri)) return;
  const parameter = list === 'redirectUris' ? 'redirect_uri' : 'post_logout_redirect_uri';
  throw new OAuthError(
    'invalid_request',
    `The ${parameter} ${quote(uri)} is not among the ${list} of the client ${quote(client.clientId)}. It must match one exactly.`,
  );
}

/** RFC 6749 section 4.1.2, with the `iss` of RFC 9207. */
export function answer(visit: Visit, address: ReturnAddress, result: Fields): void {
  const { redirectUri, mode, state, issuer } = address;
  const fields = { ...result, state, iss: issuer };
  if (mode !== 'form_post') {
    visit.redirect(withFields(redirectUri, fields, mode === 'query' ? '?' : '#'));
    return;
  }
  visit.show({
    title: 'Returning to the application',
    body: form({ action: redirectUri, hidden: fields }, submit('Continue')),
    script: 'document.forms[0].submit()',
    // A silent renewal gets this page in the client's own hidden frame.
    framedBy: redirectUri,
  });
}

/** Runs a step, and sends the client any refusal that the protocol has a name for. */
export async function answeringRefusals(
  visit: Visit,
  address: ReturnAddress,
  step: () => Promise<void>,
): Promise<void> {
  try {
    await step();
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error;
    answer(visit, address, {
      error: error.oauthCode,
      error_description: plainAscii(error.message),
    });
  }
}
