import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, MINUTE } from '#libs/clock';
import { DomainError } from '#libs/errors';

const FREE_FAILURES = 20;
const FORGET_AFTER_MS = MINUTE;
const PAUSE_MS = 100;
const MAX_WAIT_MS = 2000;
const MAX_TRACKED = 20_000;

interface Failures {
  count: number;
  lastAt: number;
  nextTurnAt: number;
}

/**
 * Slows down the guessing of a secret without ever locking its owner out. Each pair of an address
 * and an id counts by itself. After 20 failures its attempts take turns, ten a second, and a right
 * secret still passes. A pair that has authenticated before never waits.
 */
@Injectable()
export class FailurePacing {
  private readonly failures = new LRUCache<string, Failures>({ max: MAX_TRACKED });
  private readonly working = new LRUCache<string, true>({ max: MAX_TRACKED });

  constructor(private readonly clock: Clock) {}

  async awaitTurn(pair: string): Promise<void> {
    const failures = this.recentFailures(pair);
    if (!failures || failures.count < FREE_FAILURES || this.working.has(pair)) return;
    const wait = Math.max(0, failures.nextTurnAt - this.clock.now());
    if (wait > MAX_WAIT_MS) throw tooManyFailures();
    failures.nextTurnAt = this.clock.now() + wait + PAUSE_MS;
    await sleep(wait);
  }

  succeeded(pair: string): void {
    this.working.set(pair, true);
  }

  /** @throws DomainError `throttled`, once the free failures are used up. */
  failed(pair: string): void {
    const failures = this.recentFailures(pair) ?? { count: 0, lastAt: 0, nextTurnAt: 0 };
    failures.lastAt = this.clock.now();
    this.failures.set(pair, failures);
    if (++failures.count > FREE_FAILURES) throw tooManyFailures();
  }

  private recentFailures(pair: string): Failures | undefined {
    const failures = this.failures.get(pair);
    return failures && this.clock.now() - failures.lastAt < FORGET_AFTER_MS ? failures : undefined;
  }
}

function tooManyFailures(): DomainError {
  return new DomainError(
    'throttled',
    'Authentication has failed too often for this id from this address. Check the credentials, and slow down.',
  );
}
