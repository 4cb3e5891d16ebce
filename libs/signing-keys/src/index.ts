export * from './jwts.js';
export * from './key-ring.js';
export * from './key-rotation.js';
export { KEY_STATES, type KeyStatus } from './key-schedule.js';
export * from './signing-keys.module.js';
