export * from './decode-text.js';
export * from './printable.js';
export * from './suggest.js';
