export * from './all-settled.js';
export * from './memory-cap.js';
export * from './sharing.js';
export * from './slices.js';
export * from './turns.js';
