import { type GroupGraph, type Member, reachableGroups } from './graph.js';

export interface RoleGrant {
  readonly roleId: string;
  /** From the member's own group up to the one that holds the role. Empty for a direct role. */
  readonly path: readonly string[];
}

/** Each role once, by its shortest path. Members of a child group get the parent's roles. */
export function resolveRoles(member: Member, groups: GroupGraph): RoleGrant[] {
  const holders = [
    { group: member, path: [] },
    ...reachableGroups(member.groupIds, groups).values(),
  ];
  const grants = new Map<string, RoleGrant>();
  for (const { group, path } of holders) {
    for (const roleId of group.roleIds) {
      if (!grants.has(roleId)) grants.set(roleId, { roleId, path });
    }
  }
  return [...grants.values()];
}
