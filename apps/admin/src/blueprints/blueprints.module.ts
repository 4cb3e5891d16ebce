import { Module } from '@nestjs/common';
import { BlueprintSeederModule } from '#libs/blueprint-seeder';
import { BlueprintsController } from './blueprints.controller.js';

@Module({ imports: [BlueprintSeederModule], controllers: [BlueprintsController] })
export class BlueprintsModule {}
