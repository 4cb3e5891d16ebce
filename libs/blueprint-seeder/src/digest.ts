import { createHash } from 'node:crypto';

/** SHA-256 of plain data, whatever the order of its objects' keys. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(canonicalJson(value)).digest('hex');
}

/** A record id that every replica derives alike, so that racing inserts collide. */
export function idFrom(...parts: readonly (string | number)[]): string {
  return digestOf(parts).slice(0, 24);
}

export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, part: unknown) =>
    typeof part === 'object' && part !== null && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part,
  );
}
