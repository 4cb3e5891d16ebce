import { Module } from '@nestjs/common';
import { SecretsModule } from '#libs/secrets';
import { StorageModule } from '#libs/storage';
import { ClientOverlays } from './client-overlays.js';
import { ClientUris } from './client-uris.js';
import { Client } from './client.record.js';
import { Clients } from './clients.js';

@Module({
  imports: [StorageModule.forFeature([Client]), SecretsModule],
  providers: [Clients, ClientUris, ClientOverlays],
  exports: [Clients, ClientUris, ClientOverlays],
})
export class ClientStoreModule {}
