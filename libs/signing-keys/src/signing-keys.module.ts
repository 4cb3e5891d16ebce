import { Module } from '@nestjs/common';
import { StorageModule } from '#libs/storage';
import { Jwts } from './jwts.js';
import { KeyRing } from './key-ring.js';
import { KeySet } from './key-set.record.js';

@Module({
  imports: [StorageModule.forFeature([KeySet])],
  providers: [KeyRing, Jwts],
  exports: [KeyRing, Jwts],
})
export class SigningKeysModule {}
