import { Module } from '@nestjs/common';
import { ApiCatalogModule } from '#libs/api-catalog';
import { ClientStoreModule } from '#libs/client-store';
import { DirectoryModule } from '#libs/directory';
import { ReplayLedgerModule } from '#libs/replay-ledger';
import { SigningKeysModule } from '#libs/signing-keys';
import { TenantProvisioningModule } from '#libs/tenant-provisioning';
import { AccessTokenInspector } from './access-token-inspector.js';
import { AccessTokens } from './access-tokens.js';
import { CallerAuthenticator } from './caller-authenticator.js';

@Module({
  imports: [
    ApiCatalogModule,
    ClientStoreModule,
    DirectoryModule,
    ReplayLedgerModule,
    SigningKeysModule,
    TenantProvisioningModule,
  ],
  providers: [AccessTokens, AccessTokenInspector, CallerAuthenticator],
  exports: [AccessTokens, AccessTokenInspector, CallerAuthenticator],
})
export class TokensModule {}
