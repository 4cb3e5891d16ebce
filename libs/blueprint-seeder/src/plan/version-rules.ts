import type { InstalledBlueprint } from '../blueprint.records.js';
import type { Blueprint } from '../read/blueprint.js';

export interface Verdict {
  readonly isDue: boolean;
  /** Why it is not applied although it differs from what is installed. */
  readonly refusal?: string;
}

export function judgeVersion(
  blueprint: Blueprint,
  installed: InstalledBlueprint | undefined,
  force: boolean,
): Verdict {
  const { name, version } = blueprint;
  if (installed?.name.toLowerCase() !== name.toLowerCase()) return { isDue: true };

  const order = compareVersions(version, installed.blueprintVersion);
  if (order < 0) {
    const refusal = `${name}-${version} is not applied, because ${installed.blueprintVersion} is installed. To go back, give the old content a higher version.`;
    return { isDue: false, refusal };
  }
  if (order > 0 || force || installed.appliedAt === null) return { isDue: true };
  if (blueprint.resolvedDigest === installed.resolvedDigest) return { isDue: false };
  // The same text with another meaning: a variable or a secret has changed.
  if (blueprint.contentDigest === installed.contentDigest) return { isDue: true };
  const refusal = `${name}-${version} is not applied, because that version is installed with other content. Raise the version in blueprintId.`;
  return { isDue: false, refusal };
}

/** Semantic Versioning 2.0.0, section 11. */
function compareVersions(a: string, b: string): number {
  const [first, second] = [partsOf(a), partsOf(b)];
  const byRelease = compareIdentifiers(first.release, second.release);
  if (byRelease !== 0) return byRelease;
  if (!first.preRelease || !second.preRelease) {
    return Number(!first.preRelease) - Number(!second.preRelease);
  }
  return compareIdentifiers(first.preRelease, second.preRelease);
}

function partsOf(version: string) {
  const [, release = '', preRelease] = /^([^-+]*)(?:-([^+]*))?/.exec(version) ?? [];
  return { release: release.split('.'), preRelease: preRelease?.split('.') };
}

function compareIdentifiers(first: readonly string[], second: readonly string[]): number {
  const isNumber = (text: string) => /^\d+$/.test(text);
  for (const [index, a] of first.entries()) {
    const b = second[index];
    if (b === undefined) return 1;
    if (isNumber(a) !== isNumber(b)) return isNumber(a) ? -1 : 1;
    const [left, right] = isNumber(a) ? [BigInt(a), BigInt(b)] : [a, b];
    if (left !== right) return left < right ? -1 : 1;
  }
  return first.length - second.length;
}
