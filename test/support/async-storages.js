import { AsyncLocalStorage } from 'node:async_hooks';

const { run, getStore } = AsyncLocalStorage.prototype;
const running = new WeakMap();

/**
 * Jest notes the running test in an `AsyncLocalStorage`, one for each file. On Node 20 that slows every
 * promise, and keeps all finished files in memory. No tests of a file run at once, so a plain note does.
 */
export function simplifyJestStorage() {
  AsyncLocalStorage.prototype.run = function (store, callback, ...args) {
    if (!store?.test?.asyncError && !store?.hook?.asyncError)
      return run.call(this, store, callback, ...args);
    running.set(this, store);
    return callback(...args);
  };
  AsyncLocalStorage.prototype.getStore = function () {
    return running.get(this) ?? getStore.call(this);
  };
}
