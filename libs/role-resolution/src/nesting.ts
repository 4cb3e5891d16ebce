import { type GroupGraph, MAX_GROUP_DEPTH, reachableGroups } from './graph.js';

/** Why the child cannot become a member of the parent, if it cannot. `groups` holds all groups. */
export function nestingProblem(
  childId: string,
  parentId: string,
  groups: GroupGraph,
): string | undefined {
  const wayBack = reachableGroups([parentId], groups).get(childId);
  if (wayBack) {
    const cycle = [wayBack.group.groupName, ...wayBack.path].join(' → ');
    return `This would make a cycle of memberships: ${cycle}.`;
  }

  const children = new Map<string, string[]>();
  for (const [id, { groupIds }] of groups) {
    for (const parent of groupIds) {
      const siblings = children.get(parent) ?? [];
      siblings.push(id);
      children.set(parent, siblings);
    }
  }
  const parentsOf = (id: string) => groups.get(id)?.groupIds.filter((up) => groups.has(up)) ?? [];
  const depth =
    longestChain(parentId, parentsOf) + longestChain(childId, (id) => children.get(id) ?? []);
  return depth > MAX_GROUP_DEPTH
    ? `This would nest groups more than ${MAX_GROUP_DEPTH} deep, which is the limit.`
    : undefined;
}

/** Counts a level at a time, and stops past the limit, where a stored cycle would lead. */
function longestChain(start: string, next: (id: string) => readonly string[]): number {
  let length = 0;
  for (let level = [start]; level.length > 0 && length <= MAX_GROUP_DEPTH; length++) {
    level = [...new Set(level.flatMap(next))];
  }
  return length;
}
