import type { AccessRule } from '#libs/access-guard';
import { SYSTEM_TENANT_ID } from '#libs/tenants';

export const ADMIN_AUDIENCE = 'octoAPI';

const ANY_SCOPE = ['octo_api', 'octo_api.read_only'];
const FULL_SCOPE = ['octo_api'];
const ANY_ADMIN = ['UserManagement', 'TenantManagement'];
const TENANT_ADMIN = ['TenantManagement'];

export const READ: AccessRule = { ownTenant: true, scopes: ANY_SCOPE, roles: ANY_ADMIN };

/** Whoever can change the system tenant can reach every other, so that takes the stronger role. */
export const WRITE: AccessRule = { ...READ, scopes: FULL_SCOPE, systemTenantRoles: TENANT_ADMIN };

export const READ_SYSTEM: AccessRule = {
  tenant: SYSTEM_TENANT_ID,
  scopes: ANY_SCOPE,
  roles: TENANT_ADMIN,
};

export const WRITE_SYSTEM: AccessRule = { ...READ_SYSTEM, scopes: FULL_SCOPE };

/** A rule in words, for the API's description. */
export function describeRule({
  scopes = [],
  roles = [],
  systemTenantRoles,
  tenant,
}: AccessRule): string {
  const either = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(' or ');
  return [
    `Needs the scope ${either(scopes)} and the role ${either(roles)}`,
    systemTenantRoles && ` (in the system tenant, ${either(systemTenantRoles)})`,
    tenant && `, in the tenant \`${tenant}\``,
    '.',
  ].join('');
}
