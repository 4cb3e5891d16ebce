const PLACEHOLDER = /^\s*\{\{\s*family\.([A-Za-z0-9._-]+)\s*\}\}\s*$/i;

/** The family that a whole value `{{family.NAME}}` asks for. */
export function placeholderFamily(value: string): string | undefined {
  return PLACEHOLDER.exec(value)?.[1];
}

/** Family names ignore case, and `_` equals `-` because some shells drop variables with a hyphen. */
export function familyKey(name: string): string {
  return name.toLowerCase().replaceAll('_', '-');
}
