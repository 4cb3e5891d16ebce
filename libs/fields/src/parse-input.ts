import { isObject, validateSync } from 'class-validator';
import { DomainError, type ErrorDetail } from '#libs/errors';
import { didYouMean, quote } from '#libs/text';
import { type Field, fieldsOf, type InputType } from './field.js';

const MAX_PROBLEMS = 20;

export interface ParseOptions {
  /** Keys to pass over in silence, such as the output-only fields of a record that was just read. */
  readonly ignoring?: readonly string[];
  /** Reads `""` as if the field had been left out. */
  readonly emptyIsAbsent?: boolean;
}

/**
 * Reads untrusted data as an input class, or refuses it with each problem named by its field's path.
 * Keys ignore case; unknown and repeated keys are refused. Only fields that were given are present.
 */
export function parseInput<T extends object>(
  type: InputType<T>,
  raw: unknown,
  { ignoring = [], emptyIsAbsent }: ParseOptions = {},
): T {
  if (!isObject(raw)) throw new DomainError('invalid_input', 'The input must be an object.');
  const problems = new Problems();
  const given = Object.entries(raw).filter(([, value]) => !emptyIsAbsent || value !== '');
  const input = readObject(type, Object.fromEntries(given), '', problems, ignoring);
  problems.throwIfAny();
  return input as T;
}

class Problems {
  private readonly details: ErrorDetail[] = [];

  add(path: string, description: string): void {
    if (this.details.push({ code: path, description }) >= MAX_PROBLEMS) this.throwIfAny();
  }

  throwIfAny(): void {
    if (this.details.length === 0) return;
    const hint = this.details.map((detail) => detail.description).join(' ');
    throw new DomainError('invalid_input', hint, { details: this.details });
  }
}

function readObject(
  type: InputType,
  raw: object,
  prefix: string,
  problems: Problems,
  ignoring: readonly string[] = [],
): object {
  const fields = fieldsOf(type);
  const names = [...fields.keys()];
  const seen = new Set<string>();
  const input: Record<string, unknown> = {};

  for (const [key, given] of Object.entries(raw)) {
    const isKey = (name: string) => name.toLowerCase() === key.toLowerCase();
    const name = fields.has(key) ? key : (names.find(isKey) ?? key);
    const field = fields.get(name);
    const path = prefix + name.slice(0, 200);
    if (!field) {
      if (ignoring.some(isKey)) continue;
      problems.add(path, `${quote(path)} is not a known field.${didYouMean(key, names)}`);
    } else if (seen.has(name)) {
      problems.add(path, `${path} is given twice.`);
    } else {
      seen.add(name);
      const value = readValue(field, given, path, problems);
      if (value !== undefined) input[name] = value;
    }
  }

  for (const { property, constraints = {} } of validateSync(Object.assign(new type(), input))) {
    const path = prefix + property;
    problems.add(path, `${path} ${Object.values(constraints).join(' ')}`);
  }
  return input;
}

function readValue(field: Field, value: unknown, path: string, problems: Problems): unknown {
  if (value === null) return field.nullClears ? null : undefined;
  if (value === '' && field.clearable) return null;
  const { nested } = field;
  if (!nested) return value;
  const read = (item: unknown, at: string) =>
    isObject(item) ? readObject(nested, item, `${at}.`, problems) : item;
  return Array.isArray(value)
    ? value.map((item, index) => read(item, `${path}[${index}]`))
    : read(value, path);
}
