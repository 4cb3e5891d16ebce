import type { EffectiveRoleView } from '#admin-api';

/** A member or one of its groups: the roles that it holds itself, and the groups above it that give more. */
export interface RoleTree {
  readonly roles: string[];
  readonly groups: Map<string, RoleTree>;
}

/** Merges the paths by which the roles are granted. */
export function roleTreeOf(effectiveRoles: readonly EffectiveRoleView[]): RoleTree {
  const root = emptyTree();
  for (const { name, path } of effectiveRoles) path.reduce(branchOf, root).roles.push(name);
  return root;
}

function branchOf(tree: RoleTree, group: string): RoleTree {
  const branch = tree.groups.get(group) ?? emptyTree();
  tree.groups.set(group, branch);
  return branch;
}

function emptyTree(): RoleTree {
  return { roles: [], groups: new Map() };
}
