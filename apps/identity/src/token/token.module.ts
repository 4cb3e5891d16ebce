import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { GrantsModule } from '#libs/grants';
import { ReplayLedgerModule } from '#libs/replay-ledger';
import { SessionsModule } from '#libs/sessions';
import { TokensModule } from '#libs/tokens';
import { ClientAuthenticationModule } from '../client-authentication/client-authentication.module.js';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { AuthorizationCodeGrant } from './authorization-code.grant.js';
import { ClientCredentialsGrant } from './client-credentials.grant.js';
import { DeviceCodeGrant } from './device-code.grant.js';
import type { Grant } from './grant.js';
import { KeyBinding } from './key-binding.js';
import { RefreshTokenGrant } from './refresh-token.grant.js';
import { GRANTS, TokenEndpoint } from './token.endpoint.js';
import { UserTokens } from './user-tokens.js';

const grants = [ClientCredentialsGrant, AuthorizationCodeGrant, DeviceCodeGrant, RefreshTokenGrant];

@Module({
  imports: [
    ProtocolModule,
    ClientAuthenticationModule,
    AuditModule,
    GrantsModule,
    ReplayLedgerModule,
    SessionsModule,
    TokensModule,
  ],
  providers: [
    TokenEndpoint,
    KeyBinding,
    UserTokens,
    ...grants,
    { provide: GRANTS, inject: grants, useFactory: (...all: Grant[]) => all },
  ],
  exports: [KeyBinding],
})
export class TokenModule {}
