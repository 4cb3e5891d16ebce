import { Module } from '@nestjs/common';
import { TokensModule } from '#libs/tokens';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { UserinfoController } from './userinfo.controller.js';

@Module({ imports: [ProtocolModule, TokensModule], controllers: [UserinfoController] })
export class UserinfoModule {}
