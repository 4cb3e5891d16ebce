export * from './replay-ledger.module.js';
export * from './stored-replay-ledger.js';
