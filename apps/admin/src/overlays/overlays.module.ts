import { Module } from '@nestjs/common';
import { ClientStoreModule } from '#libs/client-store';
import { OverlaysController } from './overlays.controller.js';

@Module({ imports: [ClientStoreModule], controllers: [OverlaysController] })
export class OverlaysModule {}
