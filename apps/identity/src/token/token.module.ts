import { Module } from '@nestjs/common';
import { ReplayLedgerModule } from '#libs/replay-ledger';
import { TokensModule } from '#libs/tokens';
import { ClientAuthenticationModule } from '../client-authentication/client-authentication.module.js';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { ClientCredentialsGrant } from './client-credentials.grant.js';
import type { Grant } from './grant.js';
import { KeyBinding } from './key-binding.js';
import { GRANTS, TokenController } from './token.controller.js';

const grants = [ClientCredentialsGrant];

@Module({
  imports: [ProtocolModule, ClientAuthenticationModule, ReplayLedgerModule, TokensModule],
  controllers: [TokenController],
  providers: [
    KeyBinding,
    ...grants,
    { provide: GRANTS, inject: grants, useFactory: (...all: Grant[]) => all },
  ],
})
export class TokenModule {}
