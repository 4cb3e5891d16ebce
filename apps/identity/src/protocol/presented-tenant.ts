import { decodeJwt } from 'jose';

/** The tenant that a token says it is of. Nothing is verified: this only tells where to look. */
export function presentedTenant(token: string): string | undefined {
  try {
    const { tenant_id } = decodeJwt(token);
    return typeof tenant_id === 'string' ? tenant_id : undefined;
  } catch {
    return undefined;
  }
}
