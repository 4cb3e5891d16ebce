export * from './entity-kind.js';
export * from './lists.js';
export * from './page.js';
