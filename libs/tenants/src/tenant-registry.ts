import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { DomainError } from '#libs/errors';
import { type Collection, Database, newId, type Pace } from '#libs/storage';
import { quote } from '#libs/text';
import { LooseGenerations } from './loose-generations.js';
import { canonicalTenantId, isTenantId } from './tenant-id.js';
import { TenantRules } from './tenant-rules.js';
import { Tenant } from './tenant.js';
import { TenantRecord } from './tenant.record.js';

export interface NewGeneration {
  readonly tenantId: string;
  readonly seededEpoch: number;
  /** Whether it may take the place of an existing tenant of that id. */
  readonly replace: boolean;
  /** Writes the records. Nobody else can see them until it has finished. */
  readonly fill: (tenant: Tenant) => Promise<void>;
}

/** Which tenants exist, and which generation each of them names. */
@Injectable()
export class TenantRegistry {
  constructor(
    private readonly database: Database,
    private readonly loose: LooseGenerations,
    private readonly rules: TenantRules,
    private readonly clock: Clock,
  ) {}

  get records(): Collection<TenantRecord> {
    return this.database.global.records(TenantRecord);
  }

  async find(tenantId: string): Promise<TenantRecord | undefined> {
    const id = canonicalTenantId(tenantId);
    if (!isTenantId(id)) return undefined;
    return this.database.global.cached(`tenant:${id}`, () => this.records.get(id));
  }

  open(
    record: Pick<TenantRecord, 'id' | 'currentGeneration' | 'historyGeneration'>,
    pace?: Pace,
  ): Tenant {
    const history = this.database.partition(record.historyGeneration, pace);
    return new Tenant(
      record.id,
      this.database.partition(record.currentGeneration, pace),
      history,
      this.rules.vet,
    );
  }

  /** Fills a new generation, then makes it the tenant's with one write. */
  async install({ tenantId, seededEpoch, replace, fill }: NewGeneration): Promise<TenantRecord> {
    if (!replace && (await this.records.get(tenantId))) throw alreadyExists(tenantId);
    const currentGeneration = newId();
    const historyGeneration = newId();
    const tenant = this.open({ id: tenantId, currentGeneration, historyGeneration });
    await this.loose.whileFilling(tenantId, currentGeneration, () => fill(tenant));

    const draft = {
      id: tenantId,
      isChild: !tenant.isSystem,
      currentGeneration,
      historyGeneration,
      seededEpoch,
      createdAt: this.clock.now(),
    };
    const replaced =
      replace &&
      (await this.records.update(tenantId, async (old) => {
        await this.loose.note(tenantId, old.currentGeneration);
        return { ...old, currentGeneration, seededEpoch };
      }));
    const record = replaced || (await this.records.insertIfAbsent(draft));
    if (!record) throw alreadyExists(tenantId);
    return record;
  }

  /** Unless another generation has taken the place of the one that was seeded. */
  async noteSeeded(
    { id, currentGeneration }: TenantRecord,
    seededEpoch: number,
    pace?: Pace,
  ): Promise<void> {
    const records = this.database
      .partition(this.database.global.generation, pace)
      .records(TenantRecord);
    await records.update(id, (current) =>
      current.currentGeneration === currentGeneration && current.seededEpoch < seededEpoch
        ? { ...current, seededEpoch }
        : current,
    );
  }

  async remove(tenantId: string): Promise<void> {
    const record = await this.records.get(tenantId);
    if (!record) throw unknownTenant(tenantId);
    await this.loose.note(tenantId, record.currentGeneration);
    await this.loose.note(tenantId, record.historyGeneration);
    if (!(await this.records.take(tenantId, record.version))) await this.remove(tenantId);
  }
}

export function unknownTenant(tenantId: string): DomainError {
  return new DomainError('not_found', `There is no tenant ${quote(tenantId)}.`);
}

function alreadyExists(tenantId: string): DomainError {
  return new DomainError('conflict', `The tenant ${quote(tenantId)} already exists.`);
}
