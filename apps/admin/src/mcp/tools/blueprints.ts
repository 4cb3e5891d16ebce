import { type Blueprints, BlueprintUpload } from '#libs/blueprint-seeder';
import { Flag, Nested } from '#libs/fields';
import { PlanView } from '../../blueprints/plan.view.js';
import { WRITE } from '../../routing/index.js';
import { type Tool, tool } from '../tool.js';

class BlueprintToPlan extends BlueprintUpload {
  @Flag({
    description: 'Compares the declared fields with the live records, whatever the version.',
  })
  readonly check?: boolean;
}

class Planned {
  @Nested(PlanView, { description: 'The plan.' }) readonly result!: PlanView;
}

export function blueprintTools(blueprints: Blueprints): Tool[] {
  return [
    tool({
      name: 'plan_blueprint',
      title: 'Plan a blueprint',
      description:
        'Validates a blueprint and shows what applying it would change. It never applies it: `octo-cli -c ApplyBlueprint` does.',
      // As for a dry run over REST.
      access: WRITE,
      effect: 'reads',
      input: BlueprintToPlan,
      output: Planned,
      async run(tenant, { check, ...upload }) {
        const result = await blueprints.apply(tenant, upload, { dryRun: true, check });
        const message = `Status: ${result.status}. Entities that would change: ${result.changes.length}.`;
        return { message, result };
      },
    }),
  ];
}
