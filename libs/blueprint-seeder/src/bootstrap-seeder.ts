import { Injectable } from '@nestjs/common';
import { Settings } from '#libs/config';
import { DomainError, StartupError } from '#libs/errors';
import { Log } from '#libs/logging';
import { SYSTEM_TENANT_ID, type Tenant } from '#libs/tenants';
import { fileError, located } from '#libs/yaml-reader';
import { Installer } from './apply/installer.js';
import { digestOf } from './digest.js';
import { reconcileTenant } from './families.js';
import { planApply } from './plan/plan-apply.js';
import { EMPTY_TENANT } from './plan/tenant-state.js';
import type { Blueprint } from './read/blueprint.js';
import { BootstrapBlueprint } from './read/bootstrap-blueprint.js';

/** Stands for every tenant but the system tenant when the blueprint is checked. */
const ANY_OTHER_TENANT = 'tenant';

/** Brings a tenant into line with the bootstrap blueprint and the URI families of the settings. */
@Injectable()
export class BootstrapSeeder {
  /** Differs from the last start's if seeding could now change a tenant. */
  readonly fingerprint: string;
  /**
   * Whether the settings have a family. Seeding can then change a tenant under the same fingerprint:
   * a member is added once the operator's entry with the same URI has gone.
   */
  readonly hasFamilies: boolean;
  /** The blueprint's name, which no upload may take. */
  readonly name: string;

  private readonly source: BootstrapBlueprint;
  private readonly warned = new Set<string>();

  /** @throws StartupError if the blueprint is broken. */
  constructor(
    private readonly settings: Settings,
    private readonly installer: Installer,
    private readonly log: Log,
  ) {
    this.hasFamilies = settings.blueprint.uriFamilies.size > 0;
    try {
      this.source = new BootstrapBlueprint(settings);
      const system = this.checked(SYSTEM_TENANT_ID);
      const other = this.checked(ANY_OTHER_TENANT);
      this.name = system.name;
      this.fingerprint = digestOf([
        [system.name, system.version, system.contentDigest],
        [system.resolvedDigest, other.resolvedDigest],
        Object.fromEntries(settings.blueprint.uriFamilies),
      ]);
    } catch (error) {
      if (!(error instanceof DomainError)) throw error;
      throw new StartupError(`The bootstrap blueprint cannot be used. ${error.message}`);
    }
  }

  /**
   * Applies the blueprint if that is due. Any number of replicas may run this at once, and a run
   * that broke off is finished by the next.
   * @param force Reasserts every declared field, also where an operator changed or deleted it.
   */
  async apply(tenant: Tenant, { force = false }: { force?: boolean } = {}): Promise<void> {
    const blueprint = this.source.resolvedFor(tenant.id);
    const { verdict, plan } = await this.installer.install(tenant, blueprint, { force });
    if (verdict.refusal) this.warnOnce(verdict.refusal);
    // What an operator did must not keep a tenant from starting, so the rest was applied.
    for (const { place, text } of plan?.problems ?? []) {
      const fields = { tenantId: tenant.id, problem: located(place, text) };
      this.log.warn(fields, 'Left out a part of the bootstrap blueprint');
    }
  }

  /** Brings the family entries of every client into line with the settings. */
  reconcile(tenant: Tenant): Promise<void> {
    return reconcileTenant(tenant, this.settings.blueprint.uriFamilies);
  }

  /** Planning for an empty tenant finds what reading cannot: missing roles, cycles and clashes. */
  private checked(tenantId: string): Blueprint {
    const blueprint = this.source.resolvedFor(tenantId);
    const families = this.settings.blueprint.uriFamilies;
    const [problem] = planApply(blueprint, EMPTY_TENANT, { families, force: false }).problems;
    if (problem) throw fileError(problem.place, problem.text);
    for (const warning of blueprint.warnings) this.warnOnce(warning);
    return blueprint;
  }

  private warnOnce(warning: string): void {
    if (!this.warned.has(warning)) this.log.warn({ warning }, 'Check the bootstrap blueprint');
    this.warned.add(warning);
  }
}
