import { Module } from '@nestjs/common';
import { SecretsModule } from '#libs/secrets';
import { StorageModule } from '#libs/storage';
import { ApiResources } from './api-resources.js';
import { ApiResource, ApiScope, IdentityResource } from './catalog.records.js';
import { Scopes } from './scopes.js';

@Module({
  imports: [StorageModule.forFeature([ApiScope, IdentityResource, ApiResource]), SecretsModule],
  providers: [Scopes, ApiResources],
  exports: [Scopes, ApiResources],
})
export class ApiCatalogModule {}
