import { setTimeout as sleep } from 'node:timers/promises';
import type { SettingValues } from '../support/deployment.js';
import { startReplicaSet } from '../support/replica-set.js';
import { ServiceProcess } from '../support/service-process.js';
import { Service } from '../support/service.js';
import { type Engine, newStore, type Store } from '../support/store.js';

/** Starts what a test breaks, and removes all of it after the test. */
export function useRig() {
  const endings: (() => unknown)[] = [];
  afterEach(async () => {
    for (const end of endings.splice(0).reverse()) await end();
  });

  function store(engine: Engine) {
    const made = newStore(engine);
    endings.push(() => made.remove());
    return made;
  }

  return {
    store,

    /** A store on a replica set that no other test uses. */
    async ownMongo(size: number) {
      const set = await startReplicaSet(size);
      endings.push(() => set.stop());
      const settings = {
        MONGOURI: `mongodb://${set.hosts}/identity?replicaSet=rs`,
        KEYENCRYPTIONKEY: 'a key of thirty-two or more characters',
      };
      return { set, store: { ...store('embedded'), settings } };
    },

    process(on: Store, settings?: SettingValues, environment?: Record<string, string>) {
      const service = new ServiceProcess(on, settings, environment);
      endings.push(() => service.port && service.stop('SIGKILL'));
      return service;
    },

    /** A start in the test's own process, where it can look at records and move the clock. */
    inProcess(on: Store, settings?: SettingValues) {
      const service = new Service(on, settings);
      endings.push(() => service.stop());
      return service;
    },

    /** Runs `step` again and again in several loops, until the returned function is called. */
    load(loops: number, step: (turn: number) => Promise<unknown>) {
      let isRunning = true;
      let turn = 0;
      const running = Array.from({ length: loops }, async () => {
        while (isRunning) await step(turn++).catch(() => sleep(10));
      });
      const stop = async () => {
        isRunning = false;
        await Promise.all(running);
      };
      endings.push(stop);
      return stop;
    },
  };
}
