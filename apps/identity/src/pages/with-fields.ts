export type Fields = Readonly<Record<string, string | undefined>>;

/**
 * Adds fields to a URI's query or fragment. The URI stays as it was typed, its own query included,
 * except that what a header cannot carry is percent-encoded.
 */
export function withFields(uri: string, fields: Fields, part: '?' | '#' = '?'): string {
  const encoded = Object.entries(fields)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encodeURIComponent(value)}`))
    .join('&');
  const ascii = uri.replace(/[^\x21-\x7e]+/g, encodeURIComponent);
  if (encoded === '') return ascii;
  return ascii + (uri.includes(part) ? '&' : part) + encoded;
}
