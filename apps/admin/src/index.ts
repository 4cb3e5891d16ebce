export * from './admin.module.js';
export { describeApi } from './swagger/openapi-document.js';
export * from './swagger/serve-swagger.js';
