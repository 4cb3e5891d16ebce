import { Get } from '@nestjs/common';
import { NewRole, ROLE, RolePatch, Roles } from '#libs/directory';
import type { Tenant } from '#libs/tenants';
import {
  AdminController,
  collectionRoutes,
  CurrentTenant,
  Operation,
  PathParam,
  READ,
  tagged,
} from '../routing/index.js';
import { RoleView, toRoleView } from './role.view.js';

@AdminController('roles', 'Roles')
export class RolesController extends collectionRoutes({
  kind: ROLE,
  view: RoleView,
  toView: toRoleView,
  newInput: NewRole,
  patchInput: RolePatch,
  onDelete: 'Its holders lose it, and do not get a later role of the same name.',
}) {
  constructor(roles: Roles) {
    super(roles);
  }

  @Get('names/:name')
  @Operation({ summary: 'Read one role by its name', access: READ, returns: RoleView })
  async byName(
    @CurrentTenant() tenant: Tenant,
    @PathParam('name', 'In any letter case.') name: string,
  ) {
    const role = await ROLE.require(tenant, name);
    return tagged(role, toRoleView(role));
  }
}
