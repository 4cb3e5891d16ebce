import { Injectable } from '@nestjs/common';
import { Settings } from '#libs/config';
import { Users } from '#libs/directory';
import { type Page, type PageRequest, readAll, readPage } from '#libs/entities';
import { DomainError, invalidField } from '#libs/errors';
import {
  canonicalTenantId,
  SYSTEM_TENANT_ID,
  type Tenant,
  tenantIdProblem,
  type TenantRecord,
  TenantRegistry,
  unknownTenant,
} from '#libs/tenants';
import { TenantSeeding } from './tenant-seeding.js';

const CHILDREN = { where: { isChild: true }, orderBy: 'id', searchFields: ['id'] } as const;

/** The way to a tenant for every request, and the life cycle of the child tenants. */
@Injectable()
export class Tenants {
  constructor(
    private readonly registry: TenantRegistry,
    private readonly seeding: TenantSeeding,
    private readonly users: Users,
    private readonly settings: Settings,
  ) {}

  /** Waits for the tenant's seeding if that is due. */
  async find(tenantId: string): Promise<Tenant | undefined> {
    const record = await this.registry.find(tenantId);
    if (!record) return undefined;
    if (this.seeding.isDue(record)) await this.seeding.catchUp(record);
    return this.registry.open(record);
  }

  async require(tenantId: string): Promise<Tenant> {
    const tenant = await this.find(tenantId);
    if (!tenant) throw unknownTenant(tenantId);
    return tenant;
  }

  listChildren(filter?: string): Promise<TenantRecord[]> {
    return readAll(this.registry.records, CHILDREN, filter);
  }

  pageOfChildren(request: PageRequest): Promise<Page<TenantRecord>> {
    return readPage(this.registry.records, CHILDREN, request);
  }

  async create(tenantId: string): Promise<TenantRecord> {
    return this.seeding.install({ tenantId: this.validId(tenantId), replace: false });
  }

  async delete(tenantId: string): Promise<void> {
    const id = canonicalTenantId(tenantId);
    if (id === SYSTEM_TENANT_ID) {
      throw new DomainError('invalid_input', 'The system tenant cannot be deleted.');
    }
    await this.users.withdrawTenant(await this.require(SYSTEM_TENANT_ID), id);
    await this.registry.remove(id);
  }

  private validId(tenantId: string): string {
    const id = canonicalTenantId(tenantId);
    const problem = tenantIdProblem(id, this.settings.authority.pathPrefix);
    if (problem) throw invalidField('childTenantId', problem);
    return id;
  }
}
