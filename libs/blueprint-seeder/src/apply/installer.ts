import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Settings } from '#libs/config';
import { hasCode } from '#libs/errors';
import type { Tenant } from '#libs/tenants';
import { InstalledBlueprint } from '../blueprint.records.js';
import { planApply } from '../plan/plan-apply.js';
import type { Plan } from '../plan/plan.js';
import { readTenantState, type TenantState } from '../plan/tenant-state.js';
import { judgeVersion, type Verdict } from '../plan/version-rules.js';
import type { Blueprint } from '../read/blueprint.js';
import { EntityRemover } from './entity-remover.js';
import { PlanWriter } from './plan-writer.js';

const MAX_ATTEMPTS = 30;
const SIGNS_OF_A_RACE = ['conflict', 'precondition_failed', 'not_found'] as const;

export interface PlanInState extends Plan {
  readonly state: TenantState;
}

interface InstallOptions {
  readonly force: boolean;
  /** Sees each plan before it is written, and may throw to refuse it. */
  readonly review?: (plan: Plan) => void;
}

/** The I/O around planning: read the tenant, plan, write, and start over after a lost race. */
@Injectable()
export class Installer {
  constructor(
    private readonly settings: Settings,
    private readonly remover: EntityRemover,
    private readonly clock: Clock,
  ) {}

  /** @returns With the verdict the first plan, of which any later one is the remainder. */
  async install(
    tenant: Tenant,
    blueprint: Blueprint,
    { force, review }: InstallOptions,
  ): Promise<{ verdict: Verdict; plan?: PlanInState | undefined }> {
    let first: PlanInState | undefined;
    for (let attempt = 1; ; attempt++) {
      const installed = await this.installationOf(tenant, blueprint);
      const verdict = judgeVersion(blueprint, installed, force);
      if (!verdict.isDue) return { verdict, plan: first };

      const plan = await this.plan(tenant, blueprint, installed, force);
      review?.(plan);
      first ??= plan;
      try {
        await new PlanWriter(tenant, blueprint, this.remover, this.clock).write(
          plan.steps,
          installed,
        );
        return { verdict, plan: first };
      } catch (error) {
        const isRace = SIGNS_OF_A_RACE.some((code) => hasCode(error, code));
        if (!isRace || attempt === MAX_ATTEMPTS) throw error;
        await sleep(Math.random() * attempt * 20);
      }
    }
  }

  installationOf(tenant: Tenant, blueprint: Blueprint): Promise<InstalledBlueprint | undefined> {
    return tenant.records(InstalledBlueprint).get(blueprint.installationId);
  }

  async plan(
    tenant: Tenant,
    blueprint: Blueprint,
    installed: InstalledBlueprint | undefined,
    force: boolean,
  ): Promise<PlanInState> {
    // The report on an upload names every client that it keeps, so that needs them all.
    const reach = blueprint.isBootstrap ? blueprint : undefined;
    const state = await readTenantState(tenant, installed, reach);
    const families = this.settings.blueprint.uriFamilies;
    return { ...planApply(blueprint, state, { families, force }), state };
  }
}
