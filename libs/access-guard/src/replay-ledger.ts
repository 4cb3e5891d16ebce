/** Remembers values that may be used only once. */
export interface ReplayLedger {
  /** True for the first caller alone. The key may be forgotten after `expiresAt` (ms since 1970). */
  claim(key: string, expiresAt: number): Promise<boolean>;
}

const MAX_KEYS = 100_000;

/** For a single process. When it is full it refuses, since forgetting would let a replay through. */
export class MemoryReplayLedger implements ReplayLedger {
  private readonly expiries = new Map<string, number>();

  claim(key: string, expiresAt: number): Promise<boolean> {
    for (const [oldest, expiry] of this.expiries) {
      if (expiry > Date.now()) break;
      this.expiries.delete(oldest);
    }
    const isFirst = !this.expiries.has(key) && this.expiries.size < MAX_KEYS;
    if (isFirst) this.expiries.set(key, expiresAt);
    return Promise.resolve(isFirst);
  }
}
