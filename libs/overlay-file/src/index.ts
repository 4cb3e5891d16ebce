export * from './read-overlay-file.js';
