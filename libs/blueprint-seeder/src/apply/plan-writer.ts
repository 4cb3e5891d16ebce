import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Clock } from '#libs/clock';
import { DomainError } from '#libs/errors';
import type { Collection, Draft, StoredRecord } from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { AppliedEntity, InstalledBlueprint } from '../blueprint.records.js';
import { KINDS, type Section, SECTIONS } from '../kinds.js';
import type { Step } from '../plan/plan.js';
import type { Blueprint } from '../read/blueprint.js';
import type { EntityRemover } from './entity-remover.js';

const WRITE_BATCH = 500;
const PARALLEL_DELETIONS = 25;

/** Clients come last, so that none is ever written before what it refers to. */
const STAGES: readonly (readonly Section[])[] = [
  SECTIONS.filter((section) => section !== 'clients'),
  ['clients'],
];

interface Change<T extends StoredRecord> {
  readonly before: T | undefined;
  readonly after: Draft<T> | undefined;
}

/**
 * Carries out one plan. There are no transactions, so the order is what makes it safe: planning again
 * after any write gives the rest of the same plan. A write that finds its record changed throws.
 */
export class PlanWriter {
  constructor(
    private readonly tenant: Tenant,
    private readonly blueprint: Blueprint,
    private readonly remover: EntityRemover,
    private readonly clock: Clock,
  ) {}

  async write(steps: readonly Step[], installed: InstalledBlueprint | undefined): Promise<void> {
    const records = this.tenant.records(AppliedEntity);
    const recordChanges = steps.map((step) => ({
      before: step.recordBefore,
      after: step.recordAfter,
    }));

    const claim = await this.claim(installed);
    await this.insert(records, recordChanges);
    for (const stage of STAGES) {
      await allSettled(stage.map((section) => this.writeEntities(section, steps)));
    }
    for (const section of SECTIONS.toReversed()) await this.dropEntities(section, steps);
    await this.replace(records, recordChanges);
    const completion = {
      completedApplies: claim.completedApplies + 1,
      appliedAt: this.clock.now(),
    };
    await this.replaceOne(claim, { ...claim, ...completion });
  }

  /** Notes that an apply has begun. Replicas that apply the same content share one claim. */
  private async claim(installed: InstalledBlueprint | undefined): Promise<InstalledBlueprint> {
    const { installationId, name, version, description, contentDigest, resolvedDigest } =
      this.blueprint;
    const claim = {
      id: installationId,
      name,
      blueprintVersion: version,
      description,
      contentDigest,
      resolvedDigest,
      completedApplies: installed?.completedApplies ?? 0,
      appliedAt: null,
    };
    if (!installed) return this.tenant.records(InstalledBlueprint).insert(claim);
    const after = { ...installed, ...claim };
    return isDeepStrictEqual(installed, after) ? installed : this.replaceOne(installed, after);
  }

  private async replaceOne(before: InstalledBlueprint, after: InstalledBlueprint) {
    const [written] = await this.tenant
      .records(InstalledBlueprint)
      .replaceMany([{ before, after }]);
    return written ?? lostRace();
  }

  private async writeEntities(section: Section, steps: readonly Step[]): Promise<void> {
    const entities = this.tenant.records(KINDS[section].type);
    const changes = steps
      .filter((step) => step.section === section)
      .map(({ before, after }) => ({ before, after }));
    // A renaming may free the name that a new entity takes.
    await this.replace(entities, changes);
    await this.insert(entities, changes);
  }

  /**
   * Finishes one section before the next. Deleting a role may take from a released client the very
   * addition that spared it, so the blueprint must have forgotten that client by then.
   */
  private async dropEntities(section: Section, steps: readonly Step[]): Promise<void> {
    const dropped = steps.filter((step) => step.section === section && !step.recordAfter);
    const doomed = dropped.flatMap(({ before, after }) => (before && !after ? before : []));
    // Other deletions rewrite the records that refer to them, and would get in each other's way.
    await this.inBatches(doomed, section === 'clients' ? PARALLEL_DELETIONS : 1, (batch) =>
      allSettled(batch.map((entity) => this.remover.remove(this.tenant, section, entity))),
    );
    const records = this.tenant.records(AppliedEntity);
    const obsolete = dropped.flatMap(({ recordBefore }) => recordBefore ?? []);
    await this.inBatches(obsolete, PARALLEL_DELETIONS, (batch) =>
      allSettled(batch.map(({ id }) => records.take(id))),
    );
  }

  private insert<T extends StoredRecord>(records: Collection<T>, changes: readonly Change<T>[]) {
    const drafts = changes.flatMap(({ before, after }) => (!before && after ? [after] : []));
    return this.inBatches(drafts, WRITE_BATCH, (batch) => records.insertMany(batch));
  }

  private replace<T extends StoredRecord>(records: Collection<T>, changes: readonly Change<T>[]) {
    const replacements = changes
      .flatMap(({ before, after }) =>
        before && after ? { before, after: { ...before, ...after } } : [],
      )
      .filter(({ before, after }) => !isDeepStrictEqual(before, after));
    return this.inBatches(replacements, WRITE_BATCH, async (batch) => {
      if ((await records.replaceMany(batch)).length < batch.length) lostRace();
    });
  }

  private async inBatches<T>(
    items: readonly T[],
    size: number,
    write: (batch: T[]) => Promise<void>,
  ) {
    for (let start = 0; start < items.length; start += size) {
      // The embedded engine never waits, so a long apply must let other requests in by itself.
      if (start > 0) await nextTurn();
      await this.stopIfSuperseded();
      await write(items.slice(start, start + size));
    }
  }

  /** Another replica may have finished this apply, or begun one of other content. */
  private async stopIfSuperseded(): Promise<void> {
    const { installationId, resolvedDigest } = this.blueprint;
    const current = await this.tenant.records(InstalledBlueprint).get(installationId);
    if (current?.resolvedDigest !== resolvedDigest || current.appliedAt !== null) lostRace();
  }
}

/** Unlike `Promise.all`, this leaves no write in flight when one fails. */
async function allSettled(writes: readonly Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

function lostRace(): never {
  throw new DomainError('conflict', 'The tenant kept changing during the apply. Run it again.');
}
