export * from './destination.js';
export * from './outbound.js';
