import { Injectable } from '@nestjs/common';
import { excluding, foldCase, type Target, unique } from '#libs/entities';
import { invalidField } from '#libs/errors';
import { type Draft, newId } from '#libs/storage';
import { canonicalTenantId, type Tenant, TenantRegistry } from '#libs/tenants';
import { quote } from '#libs/text';
import { hashPassword } from './passwords.js';
import type { NewUser, PasswordReset, UserPatch } from './user-inputs.js';
import { USER, User } from './user.record.js';

/** Changes to users. `USER` looks them up and lists them. */
@Injectable()
export class Users {
  constructor(private readonly tenants: TenantRegistry) {}

  /** For the protocol endpoints: by the `sub` of a token, and from the cache. */
  findEnabled(tenant: Tenant, id: string): Promise<User | undefined> {
    return tenant.cached(`user:${id}`, async () => {
      const user = await tenant.records(User).get(id);
      return user?.isEnabled ? user : undefined;
    });
  }

  async create(tenant: Tenant, { password, ...fields }: NewUser): Promise<User> {
    const user = await this.applyPatch(tenant, defaultUser(fields.name), fields);
    const passwordHash = password === undefined ? null : await hashPassword(password);
    return USER.insert(tenant, { ...user, passwordHash });
  }

  update(tenant: Tenant, target: Target, patch: UserPatch): Promise<User> {
    return USER.update(tenant, target, (user) => this.applyPatch(tenant, user, patch));
  }

  /** Ends the user's sessions and refresh tokens, in the same write. */
  async resetPassword(
    tenant: Tenant,
    { userName, password }: PasswordReset,
    also: Pick<UserPatch, 'resetPasswordOnLogin' | 'isEnabled'> = {},
  ): Promise<User> {
    const change = { ...also, passwordHash: await hashPassword(password), securityStamp: newId() };
    return USER.update(tenant, { key: userName }, (user) => ({ ...user, ...change }));
  }

  async delete(tenant: Tenant, target: Target): Promise<void> {
    await USER.delete(tenant, target);
  }

  /** So that a later tenant of the same id admits nobody by accident. */
  withdrawTenant(system: Tenant, tenantId: string): Promise<void> {
    return system.records(User).updateAll({ where: { allowedTenants: tenantId } }, (user) => ({
      ...user,
      allowedTenants: excluding(user.allowedTenants, tenantId),
    }));
  }

  private async applyPatch<T extends Draft<User>>(
    tenant: Tenant,
    user: T,
    patch: UserPatch,
  ): Promise<T> {
    const patched = { ...user, ...patch };
    const foldedEmail = patched.email === null ? null : foldCase(patched.email);
    // A record that was read and sent back with another address still says true of the old one.
    const isStaleVerification = foldedEmail !== user.foldedEmail && user.emailVerified;
    const updated = {
      ...patched,
      foldedName: foldCase(patched.name),
      foldedEmail,
      emailVerified: patched.emailVerified && foldedEmail !== null && !isStaleVerification,
      securityStamp: user.isEnabled && !patched.isEnabled ? newId() : user.securityStamp,
      allowedTenants: unique(patched.allowedTenants.map(canonicalTenantId)),
    };
    await rejectAmbiguousNames(tenant, updated);
    await this.rejectBadAllowedTenants(tenant, user, updated);
    return updated;
  }

  private async rejectBadAllowedTenants(
    tenant: Tenant,
    before: Draft<User>,
    after: Draft<User>,
  ): Promise<void> {
    for (const id of after.allowedTenants.filter((one) => !before.allowedTenants.includes(one))) {
      if (!tenant.isSystem)
        throw invalidField('allowedTenants', 'is for system-tenant users only.');
      if (!(await this.tenants.find(id))) {
        throw invalidField(
          'allowedTenants',
          `must not hold ${quote(id)}: there is no such tenant.`,
        );
      }
    }
  }
}

export function defaultUser(name: string): Draft<User> {
  return {
    id: newId(),
    name,
    foldedName: foldCase(name),
    email: null,
    foldedEmail: null,
    emailVerified: false,
    firstName: null,
    lastName: null,
    claims: {},
    isEnabled: true,
    passwordHash: null,
    resetPasswordOnLogin: false,
    securityStamp: newId(),
    allowedTenants: [],
    roleIds: [],
    groupIds: [],
  };
}

/** The sign-in form takes a name or an address, so neither may be another user's name or address. */
async function rejectAmbiguousNames(tenant: Tenant, user: Draft<User>): Promise<void> {
  for (const field of ['name', 'email'] as const) {
    const value = user[field];
    const holder = value === null ? undefined : await USER.findByName(tenant, value);
    if (holder && holder.id !== user.id) {
      throw invalidField(field, 'is already the name or e-mail address of another user.');
    }
  }
}
