import { DomainError, type ErrorCode } from '#libs/errors';
import {
  type ConfigurationRecord,
  type Draft,
  DuplicateKeyError,
  type Path,
  RECORD_ID,
  type RecordType,
} from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import { type Listing, type Page, type PageRequest, readAll, readPage } from './page.js';

/** The record that a change is aimed at. */
export interface Target {
  /** Its id or its name. */
  readonly key: string;
  /** If given, the change is refused unless the record is at one of these versions. */
  readonly versions?: readonly string[] | undefined;
}

/** Any `EntityKind` whose records have the fields of `T`, for code that serves several kinds. */
export interface Kind<T extends ConfigurationRecord> {
  readonly type: RecordType<T>;
  readonly noun: string;
  require(tenant: Tenant, key: string): Promise<T>;
  update(
    tenant: Tenant,
    target: Target,
    change: <R extends T>(current: R) => R | Promise<R>,
  ): Promise<T>;
}

interface Description<T extends ConfigurationRecord> {
  readonly type: RecordType<T>;
  /** What messages call one, such as "API scope". */
  readonly noun: string;
  /** The unique field that holds the name, after `foldCase` if names ignore case. */
  readonly nameField: keyof T & string;
  readonly ignoresCase?: boolean;
  readonly searchFields: readonly Path<T>[];
  /** How a taken name is refused, where existing scripts expect something other than a conflict. */
  readonly clashCode?: ErrorCode;
}

export function foldCase(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** What all named records of a tenant have in common: look-up, paging and guarded writes. */
export class EntityKind<T extends ConfigurationRecord> {
  readonly type: RecordType<T>;
  readonly noun: string;
  private readonly listing: Listing<T>;

  constructor(private readonly description: Description<T>) {
    this.type = description.type;
    this.noun = description.noun;
    this.listing = { orderBy: description.nameField, searchFields: description.searchFields };
  }

  findByName(tenant: Tenant, name: string): Promise<T | undefined> {
    const { nameField, ignoresCase } = this.description;
    return tenant.records(this.type).findBy(nameField, ignoresCase ? foldCase(name) : name);
  }

  /** @param key An id or a name. */
  async find(tenant: Tenant, key: string): Promise<T | undefined> {
    const byId = RECORD_ID.test(key) && (await tenant.records(this.type).get(key.toLowerCase()));
    return byId || this.findByName(tenant, key);
  }

  async require(tenant: Tenant, key: string): Promise<T> {
    return (await this.find(tenant, key)) ?? this.notFound(key);
  }

  list(tenant: Tenant, filter?: string): Promise<T[]> {
    return readAll(tenant.records(this.type), this.listing, filter);
  }

  page(tenant: Tenant, request: PageRequest): Promise<Page<T>> {
    const records = tenant.records(this.type);
    // Counting walks the whole index, so whoever pages on should not pay for it again.
    return readPage(records, this.listing, request, (matches) =>
      tenant.cached(`count:${this.noun}:${request.filter ?? ''}`, () => records.count(matches)),
    );
  }

  insert(tenant: Tenant, draft: Draft<T>): Promise<T> {
    const inserted = tenant.records(this.type).insert(draft);
    return inserted.catch((error: unknown) => this.explainClash(error, draft));
  }

  /** `change` may run more than once, so it must not have effects of its own. */
  async update(tenant: Tenant, target: Target, change: (current: T) => T | Promise<T>): Promise<T> {
    let attempt = await this.require(tenant, target.key);
    const updated = await tenant
      .records(this.type)
      .update(attempt.id, async (current) => {
        this.rejectStale(current, target);
        attempt = await change(current);
        return attempt;
      })
      .catch((error: unknown) => this.explainClash(error, attempt));
    return updated ?? this.notFound(target.key);
  }

  /** @param detach Removes what refers to the record. It runs first, so a crash leaves no reference behind. */
  async delete(tenant: Tenant, target: Target, detach?: (record: T) => Promise<void>): Promise<T> {
    const record = await this.require(tenant, target.key);
    this.rejectStale(record, target);
    await detach?.(record);
    const deleted = await tenant
      .records(this.type)
      .delete(record.id, (current) => this.rejectStale(current, target));
    return deleted ?? this.notFound(target.key);
  }

  private rejectStale(record: T, { key, versions }: Target): void {
    if (versions === undefined || versions.includes(record.version)) return;
    throw new DomainError(
      'precondition_failed',
      `The ${this.noun} ${quote(key)} has changed since it was read. Read it again, then repeat the change.`,
    );
  }

  private notFound(key: string): never {
    throw new DomainError('not_found', `There is no ${this.noun} ${quote(key)} in this tenant.`);
  }

  private explainClash(error: unknown, draft: Draft<T>): never {
    if (!(error instanceof DuplicateKeyError)) throw error;
    const value = String((draft as Record<string, unknown>)[error.field]);
    const description = `Another ${this.noun} already goes by ${quote(value)}. Choose something else.`;
    throw new DomainError(this.description.clashCode ?? 'conflict', description, {
      details: [{ code: 'Duplicate', description }],
    });
  }
}
