export * from './domain-error.js';
export * from './oauth-error.js';
export * from './startup-error.js';
export * from './system-error.js';
