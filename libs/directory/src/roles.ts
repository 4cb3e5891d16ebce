import { Injectable } from '@nestjs/common';
import type { Target } from '#libs/entities';
import { addressableName, Text } from '#libs/fields';
import { newId } from '#libs/storage';
import type { Tenant } from '#libs/tenants';
import { detachMembers } from './memberships.js';
import { ROLE, type Role, roleNamed } from './role.record.js';

export const ROLE_NAME_FIELD = {
  description: 'What tokens carry in `role`. Look-ups ignore its case.',
  example: 'DataAnalyst',
  rule: addressableName,
};

export class NewRole {
  @Text({ ...ROLE_NAME_FIELD, required: true })
  readonly name!: string;
}

export class RolePatch {
  @Text({ ...ROLE_NAME_FIELD, description: 'Another name renames the role. Its holders keep it.' })
  readonly name?: string;
}

/** Changes to roles. `ROLE` looks them up and lists them. */
@Injectable()
export class Roles {
  create(tenant: Tenant, { name }: NewRole): Promise<Role> {
    return ROLE.insert(tenant, { id: newId(), ...roleNamed(name) });
  }

  update(tenant: Tenant, target: Target, { name }: RolePatch): Promise<Role> {
    return ROLE.update(tenant, target, (role) => ({ ...role, ...roleNamed(name ?? role.name) }));
  }

  async delete(tenant: Tenant, target: Target): Promise<void> {
    await ROLE.delete(tenant, target, ({ id }) => detachMembers(tenant, 'roleIds', id));
  }
}
