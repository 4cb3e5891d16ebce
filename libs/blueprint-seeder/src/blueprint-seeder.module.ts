import { Module } from '@nestjs/common';
import { ApiCatalogModule } from '#libs/api-catalog';
import { ClientStoreModule } from '#libs/client-store';
import { DirectoryModule } from '#libs/directory';
import { StorageModule } from '#libs/storage';
import { EntityRemover } from './apply/entity-remover.js';
import { Installer } from './apply/installer.js';
import { AppliedEntity, InstalledBlueprint } from './blueprint.records.js';
import { BootstrapSeeder } from './bootstrap-seeder.js';

@Module({
  imports: [
    StorageModule.forFeature([InstalledBlueprint, AppliedEntity]),
    ApiCatalogModule,
    ClientStoreModule,
    DirectoryModule,
  ],
  providers: [BootstrapSeeder, Installer, EntityRemover],
  exports: [BootstrapSeeder],
})
export class BlueprintSeederModule {}
