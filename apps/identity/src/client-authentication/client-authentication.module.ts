import { Module } from '@nestjs/common';
import { ClientStoreModule } from '#libs/client-store';
import { SecretsModule } from '#libs/secrets';
import { ClientAuthenticator } from './client-authenticator.js';

@Module({
  imports: [ClientStoreModule, SecretsModule],
  providers: [ClientAuthenticator],
  exports: [ClientAuthenticator],
})
export class ClientAuthenticationModule {}
