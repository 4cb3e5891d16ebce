import { EXIT, Failure } from '../failure.js';
import { tenantCommand } from '../grammar/command.js';
import { name, path, required, toggle } from '../grammar/flags.js';
import type { BlueprintFiles } from '../files/blueprint-folder.js';
import { withQuery } from '../service/route.js';
import { print, warn } from '../terminal/output.js';
import { yellow } from '../terminal/text.js';
import { describePlan, type Plan } from './plan-display.js';

interface Installed {
  readonly name: string;
  readonly version: string;
  readonly appliedAt: string | null;
}

/** It brings the YAML reader along, which help should not wait for. */
const folders = () => import('../files/blueprint-folder.js');

export const BLUEPRINT_COMMANDS = [
  tenantCommand({
    name: 'ApplyBlueprint',
    summary: 'Apply a blueprint, or show its plan, or check for drift.',
    details:
      'The plan prints as a diff, also into a pipe, and as JSON with --json. A secret named by fromEnv is read here, and only its hash is sent.',
    flags: {
      folder: required(path('-f --folder', 'The folder that holds blueprint.yaml.')),
      dryRun: toggle('--dry-run', 'Show the plan, and change nothing.'),
      force: toggle('--force', 'Apply the installed version again, and reassert what it declares.'),
      check: toggle('--check', `Change nothing, and exit with ${EXIT.drifted.code} on drift.`),
    },
    examples: [
      '-f identity -tid acme --dry-run',
      '-f identity -tid acme',
      '-f identity -tid acme --check',
    ],
    async run({ folder, ...options }, api, cli) {
      const upload = (await folders()).readBlueprintFolder(folder);
      const plan = await api.post<Plan>(withQuery('blueprints', options), upload, { isSlow: true });
      plan.warnings.forEach(warn);
      if (cli.options.json) cli.show(plan);
      else print(describePlan(plan, api.tenant));
      if (plan.status === 'drifted') {
        throw new Failure('drifted', `${plan.blueprintId} and ${api.tenant} differ.`, [
          `To reassert it: ${api.commandLine('ApplyBlueprint', '-f', folder, '--force')}`,
        ]);
      }
    },
  }),
  tenantCommand({
    name: 'ExportBlueprint',
    summary: 'Write a tenant out as a blueprint. Asks before it overwrites one.',
    details: 'It holds no users, secrets, overlay URIs or family URIs.',
    flags: {
      folder: required(path('-o --output -f --folder', 'The folder to write.')),
      blueprintId: name(
        '-id --blueprintId',
        'Its name and version. Default: Tenant.<tenant>-1.0.0.',
      ),
    },
    examples: ['-tid acme -o identity -id Acme.Apps-1.0.0'],
    async run({ folder, blueprintId }, api, cli) {
      const { holdsBlueprint, writeBlueprintFolder } = await folders();
      if (holdsBlueprint(folder)) await cli.confirm(`Overwrite the blueprint in ${folder}?`);
      const files = await api.get<BlueprintFiles>(withQuery('blueprints/export', { blueprintId }));
      writeBlueprintFolder(folder, files);
      cli.done(`Exported ${api.tenant} to ${folder}.`);
    },
  }),
  tenantCommand({
    name: 'GetBlueprints',
    summary: 'List the installed blueprints.',
    flags: {},
    examples: ['-tid acme'],
    async run(_, api, cli) {
      cli.list(await api.get<Installed[]>('blueprints'), 'blueprints', {
        Name: (blueprint) => blueprint.name,
        Version: ({ version }) => version,
        Applied: ({ appliedAt }) => appliedAt ?? yellow('not finished'),
      });
    },
  }),
];
