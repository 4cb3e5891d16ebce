export * from './entry.js';
export * from './family.js';
export * from './match.js';
export * from './syntax.js';
export * from './writers.js';
