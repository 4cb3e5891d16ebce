import { storageUnavailable } from '../engine.js';

/** Long enough to ride out an election, short enough to answer 503 within 5 s. */
export const TIMEOUT_MS = 4000;

/** The driver has no time limit for a whole operation, and waits for ever on a frozen server. */
export function withDeadline<R>(operation: Promise<R>): Promise<R> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(storageUnavailable(new Error(`MongoDB did not answer within ${TIMEOUT_MS} ms.`)));
    }, TIMEOUT_MS);
    operation.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
