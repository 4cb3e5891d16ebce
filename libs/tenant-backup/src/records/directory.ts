import {
  defaultGroup,
  defaultUser,
  type Group,
  NewGroup,
  NewRole,
  type Role,
  roleNamed,
  type User,
  USER_NAME_FIELD,
  UserSettings,
} from '#libs/directory';
import { foldCase, unique } from '#libs/entities';
import { parseInput, Text, TextList } from '#libs/fields';
import type { Document } from '#libs/mongodump-archive';
import type { Draft } from '#libs/storage';
import { canonicalTenantId } from '#libs/tenants';
import { passwordHashProblem } from './password-hash.js';
import { ID, IDS, membershipsOf } from './stored-fields.js';

class DumpedRole extends NewRole {
  @Text(ID) readonly id!: string;
}

class DumpedGroup extends NewGroup {
  @Text(ID) readonly id!: string;
  @TextList(IDS) override readonly roleIds?: readonly string[];
  @TextList(IDS) readonly groupIds?: readonly string[];
}

class DumpedUser extends UserSettings {
  @Text(ID) readonly id!: string;
  @Text({ ...USER_NAME_FIELD, required: true }) readonly name!: string;

  @Text({ description: 'Of the password.', maxLength: 300, rule: passwordHashProblem })
  readonly passwordHash?: string;

  @Text({ ...ID, required: false }) readonly securityStamp?: string;
  @TextList(IDS) readonly roleIds?: readonly string[];
  @TextList(IDS) readonly groupIds?: readonly string[];
}

export function readRole(document: Document): Draft<Role> {
  const { id, name } = parseInput(DumpedRole, document);
  return { id, ...roleNamed(name) };
}

export function readGroup(document: Document): Draft<Group> {
  const given = parseInput(DumpedGroup, document);
  return { ...defaultGroup(given.groupName), ...given, ...membershipsOf(given) };
}

export function readUser(document: Document): Draft<User> {
  const given = parseInput(DumpedUser, document);
  const user = { ...defaultUser(given.name), ...given };
  return {
    ...user,
    ...membershipsOf(given),
    foldedEmail: user.email === null ? null : foldCase(user.email),
    emailVerified: user.emailVerified && user.email !== null,
    allowedTenants: unique(user.allowedTenants.map(canonicalTenantId)),
  };
}
