import { Failure } from '../failure.js';
import { isObject } from '../files/read-file.js';
import { serviceUrlOf } from '../service/place.js';
import { type Context, DEFAULT_CONTEXT } from './context.js';

export interface Contexts {
  readonly active: string | undefined;
  readonly all: readonly Context[];
}

const OPTIONS = ['IdentityServiceUrl', 'AdminServiceUrl', 'TenantId'] as const;
const AUTHENTICATION = ['AccessToken', 'RefreshToken', 'AccessTokenExpiresAt'] as const;

/** Reads the layout of OctoMesh's `contexts.json`. Its keys ignore case. */
export function fromStored(json: unknown, path: string): Contexts {
  const root = fieldsOf(json, `${path}: The content`, ['ActiveContext', 'Contexts']);
  const all = Object.entries(objectOf(root.known.Contexts, `${path}: Contexts`)).map(
    ([name, stored]) => contextOf(name, stored, `${path}: Contexts.${name}`),
  );
  return { active: textOf(root.known.ActiveContext, `${path}: ActiveContext`), all };
}

export function toStored({ active, all }: Contexts): object {
  const entryOf = ({ name, url, adminUrl, tenantId, tokens, otherOptions }: Context) =>
    [
      name,
      {
        OctoToolOptions: {
          IdentityServiceUrl: url,
          AdminServiceUrl: adminUrl,
          TenantId: tenantId,
          ...otherOptions,
        },
        Authentication: {
          AccessToken: tokens?.accessToken ?? null,
          RefreshToken: tokens?.refreshToken ?? null,
          AccessTokenExpiresAt: tokens ? new Date(tokens.expiresAt).toISOString() : null,
        },
      },
    ] as const;
  return { ActiveContext: active ?? null, Contexts: Object.fromEntries(all.map(entryOf)) };
}

function contextOf(name: string, stored: unknown, where: string): Context {
  const parts = fieldsOf(stored, where, ['OctoToolOptions', 'Authentication']).known;
  const options = fieldsOf(parts.OctoToolOptions, `${where}.OctoToolOptions`, OPTIONS);
  const signIn = fieldsOf(parts.Authentication, `${where}.Authentication`, AUTHENTICATION).known;
  const accessToken = textOf(signIn.AccessToken, `${where}: AccessToken`);
  const refreshToken = textOf(signIn.RefreshToken, `${where}: RefreshToken`);
  const expiry = textOf(signIn.AccessTokenExpiresAt, `${where}: AccessTokenExpiresAt`);
  const tenantId = textOf(options.known.TenantId, `${where}: TenantId`);
  const url = urlOf(options.known.IdentityServiceUrl, `${where}: IdentityServiceUrl`);
  const expiresAt = Date.parse(expiry ?? '') || 0;
  return {
    name,
    url: url ?? DEFAULT_CONTEXT.url,
    adminUrl: urlOf(options.known.AdminServiceUrl, `${where}: AdminServiceUrl`),
    tenantId: tenantId?.toLowerCase() ?? DEFAULT_CONTEXT.tenantId,
    tokens: url && accessToken ? { accessToken, refreshToken, expiresAt } : undefined,
    otherOptions: options.others,
  };
}

function fieldsOf<K extends string>(value: unknown, what: string, keys: readonly K[]) {
  const known: Partial<Record<K, unknown>> = {};
  const others: Record<string, unknown> = {};
  for (const [typed, field] of Object.entries(objectOf(value, what))) {
    const key = keys.find((one) => one.toLowerCase() === typed.toLowerCase());
    if (key) known[key] = field;
    else others[typed] = field;
  }
  return { known, others };
}

function objectOf(value: unknown, what: string): Record<string, unknown> {
  if (value === undefined || value === null) return {};
  if (isObject(value)) return value;
  throw new Failure('context', `${what} must be an object.`);
}

function textOf(value: unknown, what: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'string') return value.trim() || undefined;
  throw new Failure('context', `${what} must be text.`);
}

function urlOf(value: unknown, what: string): string | undefined {
  const text = textOf(value, what);
  const url = text && serviceUrlOf(text);
  if (text === undefined || url) return url;
  throw new Failure('context', `${what} must be an address such as https://id.example.com.`);
}
