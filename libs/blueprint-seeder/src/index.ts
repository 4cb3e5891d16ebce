export * from './blueprint.records.js';
export * from './blueprint-seeder.module.js';
export * from './blueprints.js';
export * from './bootstrap-seeder.js';
export type { BlueprintFiles } from './export-tenant.js';
export * from './file-schemas.js';
export { SECTIONS } from './kinds.js';
export * from './report/report.js';
export * from './upload-inputs.js';
