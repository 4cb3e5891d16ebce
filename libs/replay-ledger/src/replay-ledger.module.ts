import { Module } from '@nestjs/common';
import { StorageModule } from '#libs/storage';
import { StoredReplayLedger, UsedOnce } from './stored-replay-ledger.js';

@Module({
  imports: [StorageModule.forFeature([UsedOnce])],
  providers: [StoredReplayLedger],
  exports: [StoredReplayLedger],
})
export class ReplayLedgerModule {}
