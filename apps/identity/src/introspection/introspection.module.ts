import { Module } from '@nestjs/common';
import { TokensModule } from '#libs/tokens';
import { ClientAuthenticationModule } from '../client-authentication/client-authentication.module.js';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { IntrospectionController } from './introspection.controller.js';

@Module({
  imports: [ProtocolModule, ClientAuthenticationModule, TokensModule],
  controllers: [IntrospectionController],
})
export class IntrospectionModule {}
