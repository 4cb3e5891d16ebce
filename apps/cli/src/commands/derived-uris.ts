import { derivedForm, forEachList, type UriListName } from '#libs/uri-provenance';
import type { Client } from './client-fields.js';

/** What each list gets from a client's home page. */
export function derivedFrom(clientUri: string): Record<UriListName, string> {
  const page = clientUri.endsWith('/') || clientUri.includes('?') ? clientUri : `${clientUri}/`;
  return forEachList((list) => derivedForm(list, page));
}

/** The `api` entries once the home page has moved: what was derived from it follows, the rest stays. */
export function afterMove({ clientUri, uriEntries }: Client, movedTo: string) {
  const before = clientUri === null ? undefined : derivedFrom(clientUri);
  const after = derivedFrom(movedTo);
  return forEachList((list) =>
    uriEntries[list]
      .filter(({ source }) => source === 'api')
      .map(({ uri }) => (uri === before?.[list] ? after[list] : uri)),
  );
}
