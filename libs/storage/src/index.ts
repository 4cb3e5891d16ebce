export * from './collection.js';
export * from './database.js';
export * from './engine.js';
export * from './partition.js';
export * from './record.js';
export * from './storage.module.js';
export type { Table } from './table.js';
