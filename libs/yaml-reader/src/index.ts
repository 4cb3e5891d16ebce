export * from './node.js';
export * from './read-yaml.js';
export * from './values.js';
