import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { settingName, type Settings } from '#libs/config';
import { DomainError, messageOf, systemCodeOf } from '#libs/errors';
import { hashSecret } from '#libs/secrets';
import { decodeText, printable } from '#libs/text';
import { readYaml, type YamlNode } from '#libs/yaml-reader';
import { type Blueprint, readBlueprint } from './blueprint.js';
import { type Manifest, MANIFEST_FILE, readManifest } from './manifest.js';
import { Variables } from './variables.js';

/** The blueprint in the folder that the settings name. Its files are read once. */
export class BootstrapBlueprint {
  private readonly manifest: Manifest;
  private readonly seed: YamlNode;
  private sameForAll?: Blueprint;

  constructor(private readonly settings: Settings) {
    const folder = settings.blueprint.path;
    this.manifest = readManifest(readFile(join(folder, MANIFEST_FILE)));
    this.seed = readFile(resolve(folder, this.manifest.seedDataPath.replaceAll('\\', '/')));
  }

  resolvedFor(tenantId: string): Blueprint {
    if (this.sameForAll) return this.sameForAll;
    const variables = new Variables(this.settings, tenantId);
    const surroundings = { isBootstrap: true, variables, secretHashOf };
    const blueprint = readBlueprint(this.manifest, this.seed, surroundings);
    if (!variables.tenantWasUsed) this.sameForAll = blueprint;
    return blueprint;
  }
}

/** Whoever runs the service wrote this blueprint, so it may read the service's environment. */
function secretHashOf(variable: string): string | undefined {
  const secret = process.env[variable];
  return typeof secret === 'string' && secret !== '' ? hashSecret(secret) : undefined;
}

function readFile(path: string): YamlNode {
  return readYaml(decodeText(bytesOf(path), printable(path)), path);
}

function bytesOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const reason = systemCodeOf(error) ?? messageOf(error);
    throw new DomainError(
      'invalid_input',
      `${printable(path)} cannot be read (${printable(reason)}). Check ${settingName('BLUEPRINTPATH')} and seedDataPath.`,
    );
  }
}
