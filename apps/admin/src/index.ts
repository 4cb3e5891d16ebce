export * from './admin.module.js';
export * from './swagger/serve-swagger.js';
