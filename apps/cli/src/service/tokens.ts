import { isObject } from '../files/read-file.js';

export interface Tokens {
  readonly accessToken: string;
  readonly refreshToken?: string;
  /** By this machine's clock, in milliseconds. */
  readonly expiresAt: number;
}

const MARGIN_MS = 30_000;

export function isFresh({ expiresAt }: Tokens): boolean {
  return expiresAt - Date.now() > MARGIN_MS;
}

/** Not verified: the CLI only shows them, and the service decides. */
export function claimsOf({ accessToken }: Tokens): Record<string, unknown> {
  try {
    const payload = Buffer.from(accessToken.split('.')[1] ?? '', 'base64url');
    const claims: unknown = JSON.parse(payload.toString());
    return isObject(claims) ? claims : {};
  } catch {
    return {};
  }
}

/** The tenant that issued the tokens, which need not be the one that a context acts on. */
export function homeTenantOf(tokens: Tokens): string | undefined {
  const { tenant_id: tenantId } = claimsOf(tokens);
  return typeof tenantId === 'string' ? tenantId : undefined;
}
