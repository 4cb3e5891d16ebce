export { Consents } from './consents.js';
export * from './device-requests.js';
export * from './grants.module.js';
export * from './handle.js';
export * from './pushed-requests.js';
export * from './revocations.js';
export { canonicalUserCode } from './user-code.js';
export * from './user-grant.record.js';
export * from './user-grants.js';
