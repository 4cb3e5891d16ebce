export { DUMPED_COLLECTIONS } from './dumped-collections.js';
export * from './tenant-backup.module.js';
export * from './tenant-dumps.js';
export * from './tenant-restores.js';
