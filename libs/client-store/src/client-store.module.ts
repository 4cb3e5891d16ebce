import { Module } from '@nestjs/common';
import { SecretsModule } from '#libs/secrets';
import { StorageModule } from '#libs/storage';
import { ClientUris } from './client-uris.js';
import { Client } from './client.record.js';
import { Clients } from './clients.js';

@Module({
  imports: [StorageModule.forFeature([Client]), SecretsModule],
  providers: [Clients, ClientUris],
  exports: [Clients, ClientUris],
})
export class ClientStoreModule {}
