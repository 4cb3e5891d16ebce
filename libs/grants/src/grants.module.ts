import { Module } from '@nestjs/common';
import { StorageModule } from '#libs/storage';
import { Consent, Consents } from './consents.js';
import { DeviceRequest, DeviceRequests } from './device-requests.js';
import { PushedRequest, PushedRequests } from './pushed-requests.js';
import { UserGrant } from './user-grant.record.js';
import { UserGrants } from './user-grants.js';

const services = [UserGrants, DeviceRequests, PushedRequests, Consents];

@Module({
  imports: [StorageModule.forFeature([UserGrant, DeviceRequest, PushedRequest, Consent])],
  providers: services,
  exports: services,
})
export class GrantsModule {}
