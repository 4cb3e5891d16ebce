export * from './jwts.js';
export * from './key-ring.js';
export * from './signing-keys.module.js';
