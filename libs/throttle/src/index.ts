export { type GuessFailure, GuessThrottle, tooManySignIns, Throttled } from './guess-throttle.js';
export * from './network.js';
export * from './pace.js';
export * from './recent-keys.js';
export * from './throttle.module.js';
