// The rules that span records. They run once all are stored, before anyone else can see them.
import { API_SCOPE, IdentityResource } from '#libs/api-catalog';
import { detachMembers, GROUP, MEMBER_KINDS, ROLE, User } from '#libs/directory';
import { excluding, type Kind } from '#libs/entities';
import type { ConfigurationRecord } from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import { invalidDump } from './load-records.js';

const MAX_WARNINGS = 100;

type Warn = (warning: string) => void;

/**
 * @param isTenant Whether a tenant of that id exists on this server.
 * @returns A warning for each thing that was left out.
 */
export async function settleRelations(
  tenant: Tenant,
  isTenant: (id: string) => Promise<boolean>,
): Promise<string[]> {
  const warnings = new Set<string>();
  const warn: Warn = (warning) => warnings.size < MAX_WARNINGS && warnings.add(warning);
  await rejectSharedScopeNames(tenant);
  for await (const user of tenant.records(User).scan()) {
    await rejectAmbiguousName(tenant, user);
    await dropBadAllowedTenants(tenant, user, isTenant, warn);
  }
  await dropDanglingMemberships(tenant, warn);
  return [...warnings];
}

async function rejectSharedScopeNames(tenant: Tenant): Promise<void> {
  for await (const { name } of tenant.records(IdentityResource).scan()) {
    if (await API_SCOPE.findByName(tenant, name)) {
      throw invalidDump(`${quote(name)} is both an API scope and an identity resource.`);
    }
  }
}

async function rejectAmbiguousName(tenant: Tenant, user: User): Promise<void> {
  const couldBeAnotherAddress = user.name.includes('@') && user.foldedName !== user.foldedEmail;
  if (
    couldBeAnotherAddress &&
    (await tenant.records(User).findBy('foldedEmail', user.foldedName))
  ) {
    throw invalidDump(`${quote(user.name)} is the name of one user and the address of another.`);
  }
}

/** A tenant that is created later under such an id must admit nobody by accident. */
async function dropBadAllowedTenants(
  tenant: Tenant,
  user: User,
  isTenant: (id: string) => Promise<boolean>,
  warn: Warn,
): Promise<void> {
  for (const id of user.allowedTenants) {
    if (tenant.isSystem && (await isTenant(id))) continue;
    await tenant.records(User).update(user.id, (current) => ({
      ...current,
      allowedTenants: excluding(current.allowedTenants, id),
    }));
    const reason = tenant.isSystem ? 'there is no such tenant' : 'this is not the system tenant';
    warn(`Left ${quote(id)} out of the allowedTenants of ${quote(user.name)}: ${reason}.`);
  }
}

/** A dump made during a change can name a role or a group that it does not hold. */
async function dropDanglingMemberships(tenant: Tenant, warn: Warn): Promise<void> {
  const lists = [
    ['roleIds', ROLE],
    ['groupIds', GROUP],
  ] as const;
  for (const { type } of Object.values(MEMBER_KINDS)) {
    for await (const member of tenant.records(type).scan()) {
      for (const [list, kind] of lists) {
        for (const id of member[list]) {
          if (await exists(tenant, kind, id)) continue;
          await detachMembers(tenant, list, id);
          warn(`Left out the members of the ${kind.noun} ${id}, which is not in the dump.`);
        }
      }
    }
  }
}

function exists(tenant: Tenant, kind: Kind<ConfigurationRecord>, id: string): Promise<boolean> {
  return tenant.cached(`has-${kind.noun}:${id}`, async () =>
    Boolean(await tenant.records(kind.type).get(id)),
  );
}
