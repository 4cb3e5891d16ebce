import { Module } from '@nestjs/common';
import { DiscoveryModule } from './discovery/discovery.module.js';
import { IntrospectionModule } from './introspection/introspection.module.js';
import { TokenModule } from './token/token.module.js';

/** The OAuth 2.0 and OpenID Connect endpoints. */
@Module({ imports: [DiscoveryModule, TokenModule, IntrospectionModule] })
export class IdentityModule {}
