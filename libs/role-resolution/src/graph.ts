/** A client, a user or a group. Memberships are kept on the member. */
export interface Member {
  readonly roleIds: readonly string[];
  readonly groupIds: readonly string[];
}

export interface GroupNode extends Member {
  readonly groupName: string;
}

/** Groups by id. An id that is missing here, such as that of a deleted group, grants nothing. */
export type GroupGraph = ReadonlyMap<string, GroupNode>;

/** The most groups that one chain of memberships may hold. */
export const MAX_GROUP_DEPTH = 64;

/**
 * The groups that `groupIds` lead to, themselves included, nearest first, each with the names along
 * the shortest way there. A cycle does no harm, since no group is visited twice.
 */
export function reachableGroups(
  groupIds: readonly string[],
  groups: GroupGraph,
): Map<string, { group: GroupNode; path: readonly string[] }> {
  const reached = new Map<string, { group: GroupNode; path: readonly string[] }>();
  const visit = (ids: readonly string[], way: readonly string[]) => {
    for (const id of ids) {
      const group = groups.get(id);
      if (group && !reached.has(id)) reached.set(id, { group, path: [...way, group.groupName] });
    }
  };
  visit(groupIds, []);
  // A map's iterator also yields what is added meanwhile, which makes this breadth-first.
  for (const { group, path } of reached.values()) {
    if (path.length < MAX_GROUP_DEPTH) visit(group.groupIds, path);
  }
  return reached;
}
