export * from './audit-entry.record.js';
export * from './audit-log.js';
export * from './audit.module.js';
export * from './event.js';
