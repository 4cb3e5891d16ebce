import { Module } from '@nestjs/common';
import { ApiCatalogModule } from '#libs/api-catalog';
import { ClientStoreModule } from '#libs/client-store';
import { GrantsModule } from '#libs/grants';
import { ReplayLedgerModule } from '#libs/replay-ledger';
import { SessionsModule } from '#libs/sessions';
import { SigningKeysModule } from '#libs/signing-keys';
import { StorageModule } from '#libs/storage';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { AccessTokenInspector } from './access-token-inspector.js';
import { AccessTokens } from './access-tokens.js';
import { CallerAuthenticator } from './caller-authenticator.js';
import { IdTokens } from './id-tokens.js';
import { MachineRevocations, RevokedMachineTokens } from './machine-revocations.js';

@Module({
  imports: [
    ApiCatalogModule,
    ClientStoreModule,
    GrantsModule,
    SessionsModule,
    StorageModule.forFeature([RevokedMachineTokens]),
    ReplayLedgerModule,
    SigningKeysModule,
    TenantProvisioningModule,
  ],
  providers: [
    AccessTokens,
    AccessTokenInspector,
    CallerAuthenticator,
    IdTokens,
    MachineRevocations,
  ],
  exports: [AccessTokens, AccessTokenInspector, CallerAuthenticator, IdTokens],
})
export class TokensModule {}
