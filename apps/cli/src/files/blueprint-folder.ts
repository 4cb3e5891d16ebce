import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileError, itemsOf, readYaml, textOf, valuesOf, type YamlNode } from '#libs/yaml-reader';
import { fileFailure, readText } from './read-file.js';

const MANIFEST = 'blueprint.yaml';
const SEED = 'seed-data/entities.yaml';

export interface BlueprintFiles {
  readonly manifest: string;
  readonly seed: string;
}

/** The upload for the blueprint in a folder. The service validates it. */
export function readBlueprintFolder(path: string) {
  const folder = basename(path) === MANIFEST ? dirname(path) : path;
  const manifestPath = join(folder, MANIFEST);
  const manifest = readText(manifestPath);
  const seedFileName = seedPathOf(readYaml(manifest, manifestPath), folder);
  const seed = readText(seedFileName);
  const mayNameVariables = /fromEnv/i.test(seed);
  const secrets = mayNameVariables ? secretHashesFor(readYaml(seed, seedFileName)) : {};
  return { manifest, seed, seedFileName, secrets };
}

export function holdsBlueprint(folder: string): boolean {
  return [MANIFEST, SEED].some((file) => existsSync(join(folder, file)));
}

export function writeBlueprintFolder(folder: string, { manifest, seed }: BlueprintFiles): void {
  try {
    mkdirSync(dirname(join(folder, SEED)), { recursive: true });
    writeFileSync(join(folder, SEED), seed);
    writeFileSync(join(folder, MANIFEST), manifest);
  } catch (error) {
    throw fileFailure('write', folder, error);
  }
}

/** A blueprint that someone else wrote must not have other files of this machine uploaded. */
function seedPathOf(manifest: YamlNode, folder: string): string {
  const node = valueAt(manifest, 'seedDataPath');
  const named = node ? textOf(node, 'seedDataPath').replaceAll('\\', '/') : SEED;
  const within = relative(folder, resolve(folder, named));
  if (within.split(sep)[0] === '..' || isAbsolute(within)) {
    throw fileError(node ?? manifest, "seedDataPath must name a file in the blueprint's folder.");
  }
  return join(folder, within);
}

/** Only hashes are sent. For a variable that is not set, the service names the line that needs it. */
function secretHashesFor(seed: YamlNode): Record<string, string> {
  const variables = ['clients', 'apiResources']
    .flatMap((section) => itemsOf(valueAt(seed, section)))
    .flatMap((owner) => itemsOf(valueAt(owner, 'secrets')))
    .flatMap((secret) => valueAt(secret, 'fromEnv') ?? [])
    .map((node) => textOf(node, 'fromEnv'));
  return Object.fromEntries(
    variables.flatMap((variable) => {
      const secret: unknown = process.env[variable];
      if (typeof secret !== 'string' || secret === '') return [];
      return [[variable, createHash('sha256').update(secret).digest('base64')]];
    }),
  );
}

function valueAt(node: YamlNode, key: string): YamlNode | undefined {
  if (node.kind !== 'mapping') return undefined;
  return valuesOf(node, 'A mapping', [key], { onUnknown: () => undefined })[key];
}
