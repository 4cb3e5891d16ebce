import { isRouteWord, printable, quote } from '#libs/text';

export function singleLine(text: string): string | undefined {
  return printable(text) === text ? undefined : 'must not hold control characters.';
}

export function nonEmptyLine(text: string): string | undefined {
  return text === '' ? 'must not be empty.' : singleLine(text);
}

/** A name by which a record is looked up. */
export function addressableName(name: string): string | undefined {
  if (name.trim() === '') return 'must not be blank.';
  if (name.trim() !== name) return 'must not begin or end with a space.';
  if (isRouteWord(name)) return `must not be ${quote(name)}: it is reserved.`;
  return singleLine(name);
}

/** RFC 6749 section 3.3. */
export function scopeName(name: string): string | undefined {
  return /^[\x21\x23-\x5b\x5d-\x7e]+$/.test(name)
    ? addressableName(name)
    : `must be ASCII with no space, quote or backslash, unlike ${quote(name)}.`;
}

export function claimName(name: string): string | undefined {
  return /^[a-z][\x21-\x7e]{0,199}$/i.test(name)
    ? undefined
    : `must be a claim name, which begins with a letter and has no space, unlike ${quote(name)}.`;
}

/** Claims by name, each with one line of text. */
export function claimValues(claims: Record<string, unknown>): string | undefined {
  const entries = Object.entries(claims);
  if (entries.length > 50) return 'must not have more than 50 claims.';
  for (const [name, value] of entries) {
    if (claimName(name)) return `must have claim names as keys, unlike ${quote(name)}.`;
    if (typeof value !== 'string' || value.length > 1000 || singleLine(value)) {
      return `must give ${quote(name)} one line of up to 1000 characters.`;
    }
  }
  return undefined;
}
