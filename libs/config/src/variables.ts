import { StartupError } from '#libs/errors';
import { nearest, printable, quote } from '#libs/text';

export type Environment = Readonly<Record<string, string | undefined>>;
type Rule = (value: string) => string | undefined;

const PREFIX = 'OCTO_IDENTITY__';
/** With those of OctoMesh, where one of them names the database. */
const SECTIONS = /^OCTO_(IDENTITY|BLUEPRINTS|SYSTEM|TENANTAUTHORIZATION)__/;

/** The full name of a setting, for messages. Names of other sections are given in full already. */
export function settingName(name: string): string {
  return name.startsWith('OCTO_') ? name : PREFIX + name;
}

export function badSetting(name: string, problem: string): StartupError {
  return new StartupError(`${printable(settingName(name))} ${problem}`);
}

/** Typed reads of environment variables. Names ignore case, and an empty value means unset. */
export class Variables {
  private readonly values = new Map<string, string>();
  private readonly known = new Set<string>();

  /** Later layers win. */
  constructor(layers: readonly Environment[]) {
    for (const [name, value] of layers.flatMap((layer) => Object.entries(layer))) {
      if (value !== undefined) this.values.set(name.toUpperCase(), value);
    }
  }

  /** A refusal does not repeat the value, which may be a secret. */
  text(name: string, rule?: Rule): string | undefined {
    this.known.add(settingName(name));
    const value = this.values.get(settingName(name));
    if (value === undefined || value.trim() === '') return undefined;
    const problem = rule?.(value);
    if (problem) throw badSetting(name, problem);
    return value;
  }

  integer(name: string, min: number, max: number): number | undefined {
    const value = this.text(name, (text) =>
      /^\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max
        ? undefined
        : `must be a whole number from ${min} to ${max}, not ${quote(text)}.`,
    );
    return value === undefined ? undefined : Number(value);
  }

  flag(name: string): boolean {
    return this.oneOf(name, ['true', 'false']) === 'true';
  }

  oneOf<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : choose(name, value, choices);
  }

  /** A comma-separated list. */
  list(name: string, rule?: Rule): string[] {
    const items = (this.text(name) ?? '').split(',').map((item) => item.trim());
    return items.filter(Boolean).map((item) => {
      const problem = rule?.(item);
      if (problem) throw badSetting(name, problem);
      return item;
    });
  }

  someOf<T extends string>(name: string, choices: readonly T[]): T[] {
    return this.list(name).map((value) => choose(name, value, choices));
  }

  /** What follows `<section>__` in the name of each variable of that section. */
  namesIn(section: string): string[] {
    const prefix = `${settingName(section)}__`;
    const names = [...this.values.keys()].filter((name) => name.startsWith(prefix));
    return names.map((name) => name.slice(prefix.length));
  }

  /** The variables of our sections that no read has asked for, each with the nearest name that one has. */
  unknown(): { name: string; nearest: string | undefined }[] {
    return [...this.values.keys()]
      .filter((name) => SECTIONS.test(name) && !this.known.has(name))
      .map((name) => ({ name, nearest: nearest(name, [...this.known]) }));
  }
}

function choose<T extends string>(name: string, value: string, choices: readonly T[]): T {
  const choice = choices.find(
    (candidate) => candidate.toLowerCase() === value.trim().toLowerCase(),
  );
  if (choice) return choice;
  throw badSetting(name, `must be one of ${choices.join(', ')}, not ${quote(value)}.`);
}
