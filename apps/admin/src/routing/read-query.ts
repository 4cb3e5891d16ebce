import { Reflector } from '@nestjs/core';
import { DomainError } from '#libs/errors';
import { type Field, fieldsOf, type InputType, parseInput } from '#libs/fields';
import { quote } from '#libs/text';

/** Marks a route that reads its query. */
export const ReadsQuery = Reflector.createDecorator<true>();

/** For every other route, so that a `dryRun` which it does not have cannot make a real change. */
export function rejectQuery(query: object): void {
  const [name] = Object.keys(query);
  if (name === undefined) return;
  throw new DomainError(
    'invalid_input',
    `This route takes no query parameter, but got ${quote(name)}. Remove it, or send it in the body.`,
  );
}

/** Unknown parameters are refused, so that a misspelt `dryRun` cannot make a real change. */
export function readQuery<T extends object>(type: InputType<T>, query: object): T {
  const fields = new Map([...fieldsOf(type)].map(([name, field]) => [name.toLowerCase(), field]));
  const values = Object.entries(query).map(([name, value]) => [
    name,
    typedValue(value, fields.get(name.toLowerCase())),
  ]);
  return parseInput(type, Object.fromEntries(values));
}

/** What does not convert stays as it is, for the field's own check to refuse. */
function typedValue(value: unknown, field: Field | undefined): unknown {
  if (typeof value !== 'string') return value;
  if (field?.schema.type === 'boolean') {
    return /^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : value;
  }
  if (value === '') return undefined;
  return field?.schema.type === 'integer' && /^\d+$/.test(value) ? Number(value) : value;
}
