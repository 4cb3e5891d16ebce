import { Module } from '@nestjs/common';
import { GrantsModule } from '#libs/grants';
import { SessionsModule } from '#libs/sessions';
import { TokensModule } from '#libs/tokens';
import { ClientAuthenticationModule } from '../client-authentication/client-authentication.module.js';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { IntrospectionController } from './introspection.controller.js';

@Module({
  imports: [ProtocolModule, ClientAuthenticationModule, GrantsModule, SessionsModule, TokensModule],
  controllers: [IntrospectionController],
})
export class IntrospectionModule {}
