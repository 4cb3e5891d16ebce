export * from './blueprint.records.js';
export * from './blueprint-seeder.module.js';
export * from './bootstrap-seeder.js';
