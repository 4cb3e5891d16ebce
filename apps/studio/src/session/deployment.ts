// What the service wrote into the page about itself.

function meta(selector: string): HTMLMetaElement {
  const element = document.querySelector<HTMLMetaElement>(`meta${selector}`);
  if (!element) throw new Error(`The page has no meta${selector}.`);
  return element;
}

const AUTHORITY = meta('[name=authority]').content;

export const STYLE_NONCE = meta('[property=csp-nonce]').nonce;
export const SYSTEM_TENANT = 'octosystem';

/** Spelled as the blueprint registers it, since redirect URIs are matched exactly. */
export const REDIRECT_URI = `${AUTHORITY}/studio/`;
export const STUDIO_URL = new URL(REDIRECT_URI);

export function issuerOf(tenantId: string): string {
  return `${AUTHORITY}/${encodeURIComponent(tenantId)}`;
}
