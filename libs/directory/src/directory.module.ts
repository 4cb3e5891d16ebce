import { Module } from '@nestjs/common';
import { ClientStoreModule } from '#libs/client-store';
import { StorageModule } from '#libs/storage';
import { TenantsModule } from '#libs/tenants';
import { Group } from './group.record.js';
import { Groups } from './groups.js';
import { Memberships } from './memberships.js';
import { Role } from './role.record.js';
import { Roles } from './roles.js';
import { User } from './user.record.js';
import { Users } from './users.js';

@Module({
  imports: [StorageModule.forFeature([Role, Group, User]), ClientStoreModule, TenantsModule],
  providers: [Roles, Groups, Users, Memberships],
  exports: [Roles, Groups, Users, Memberships],
})
export class DirectoryModule {}
