import type { StorageEngine } from '#libs/storage';
import type { Service } from './service.js';

/** Timers read and write these, some seconds after the request that caused it, in any tenant. */
const WORKED_ON_LATER = ['auditEntries', 'clientRefusals', 'clientUses', 'outbox', 'secretUses'];
/** A request adds these records, and a timer changes or removes them. */
const FINISHED_BY_TIMERS = ['looseGenerations', 'outbox'];
/** The audit entries that a timer stores. A request stores all others itself. */
const COUNTED = [
  'accessDenied',
  'authenticationFailed',
  'groupsMissing',
  'mailFailed',
  'signInFailed',
];

export const WRITE_METHODS = ['insert', 'replace', 'take', 'deleteWhere'] as const;

/**
 * Watches one tenant's use of the store. What it returns ends that, and names the table of each call
 * that a request has made meanwhile.
 */
export async function watchStore(service: Service, tenantId: string, method: 'find' | 'insert') {
  const { generation } = await service.tenant(tenantId);
  const spy = jest.spyOn(service.engine, method);
  return () => {
    const shelves = spy.mock.calls.map(([shelf]) => shelf);
    spy.mockRestore();
    return shelves
      .filter((shelf) => [generation, 'global'].includes(shelf.generation))
      .map(({ table }) => table.name)
      .filter((name) => !WORKED_ON_LATER.includes(name));
  };
}

/** The tables that are written from now on, once for each call, and without what timers write. */
export function watchWrites(engine: StorageEngine, writes: string[] = []) {
  for (const method of WRITE_METHODS) {
    const write = engine[method].bind(engine) as (...args) => never;
    engine[method] = (shelf, subject, ...rest) => {
      if (!isWrittenByTimer(method, shelf.table.name, subject)) writes.push(shelf.table.name);
      return write(shelf, subject, ...rest);
    };
  }
  return writes;
}

function isWrittenByTimer(method: string, table: string, subject) {
  if (FINISHED_BY_TIMERS.includes(table)) return method !== 'insert';
  if (table !== 'auditEntries') return [...WORKED_ON_LATER, 'signingKeys'].includes(table);
  return [subject].flat().every((one) => COUNTED.includes((one.record ?? one).action));
}
