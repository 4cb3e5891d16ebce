const CONTROLS = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Spells out control characters, so that text stays on its line and cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(CONTROLS, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A user's value for a message: quoted, printable, and cut short if it is long. */
export function quote(text: string): string {
  return `'${printable(text.length > 200 ? `${text.slice(0, 200)}…` : text)}'`;
}
