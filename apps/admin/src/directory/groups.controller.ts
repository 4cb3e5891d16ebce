import { Get } from '@nestjs/common';
import { GROUP, GroupPatch, Groups, NewGroup } from '#libs/directory';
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
import { GroupView, toGroupView } from './group.view.js';

@AdminController('groups', 'Groups')
export class GroupsController extends collectionRoutes({
  kind: GROUP,
  view: GroupView,
  toView: toGroupView,
  newInput: NewGroup,
  patchInput: GroupPatch,
  createdStatus: 201,
  hasBarePages: true,
  onDelete: 'Its members stay, and lose the roles that it gave them.',
}) {
  constructor(groups: Groups) {
    super(groups);
  }

  @Get('names/:name')
  @Operation({ summary: 'Read one group by its name', access: READ, returns: GroupView })
  async byName(
    @CurrentTenant() tenant: Tenant,
    @PathParam('name', 'In any letter case.') name: string,
  ) {
    const group = await GROUP.require(tenant, name);
    return tagged(group, await toGroupView(group, tenant));
  }
}
