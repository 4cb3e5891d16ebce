import { Module } from '@nestjs/common';
import { ApiCatalogModule } from '#libs/api-catalog';
import {
  ApiResourcesController,
  ApiScopesController,
  IdentityResourcesController,
} from './catalog.controllers.js';

@Module({
  imports: [ApiCatalogModule],
  controllers: [ApiScopesController, ApiResourcesController, IdentityResourcesController],
})
export class CatalogModule {}
