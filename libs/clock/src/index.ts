export * from './clock.js';
export * from './repeating-task.js';
