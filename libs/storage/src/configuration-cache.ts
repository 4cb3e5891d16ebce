import { LRUCache } from 'lru-cache';
import type { ChangeListener } from './engine.js';

/** Leaves a margin within the 2 s in which every process must see a change. */
const MAX_LAG_MS = 1500;
const MAX_JSON_CHARACTERS = 24_000_000;
const ENTRY_OVERHEAD = 200;

interface Entry {
  readonly value: unknown;
  readonly loadedAt: number;
}

/**
 * Keeps values derived from a generation's configuration until any of that configuration changes.
 * It answers only while the engine has lately confirmed that it reported every change. Otherwise each
 * read goes to the database, so an outage is an error and never an old answer.
 */
export class ConfigurationCache implements ChangeListener {
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: MAX_JSON_CHARACTERS,
    sizeCalculation: ({ value }, key) => JSON.stringify(value).length + key.length + ENTRY_OVERHEAD,
  });
  // Changes are counted, not timed: a value is good if none came after its load began.
  private changes = 0;
  private readonly changedAt = new Map<string, number>();
  private lostTrackAt = 0;
  private caughtUpTo = -Infinity;

  /** Undefined is not kept, so asking for what does not exist cannot fill the cache. */
  async get<V>(generation: string, key: string, load: () => Promise<V>): Promise<V> {
    if (performance.now() - this.caughtUpTo > MAX_LAG_MS) return load();
    const fullKey = `${generation}:${key}`;
    const entry = this.entries.get(fullKey);
    if (entry && entry.loadedAt >= this.lastChangeTo(generation)) return entry.value as V;

    const loadedAt = this.changes;
    const value = await load();
    if (value !== undefined) this.entries.set(fullKey, { value, loadedAt });
    return value;
  }

  changed(generation: string): void {
    this.changedAt.set(generation, ++this.changes);
  }

  caughtUp(instant: number): void {
    this.caughtUpTo = instant;
  }

  lostTrack(): void {
    this.caughtUpTo = -Infinity;
    this.lostTrackAt = ++this.changes;
    this.changedAt.clear();
    this.entries.clear();
  }

  private lastChangeTo(generation: string): number {
    return this.changedAt.get(generation) ?? this.lostTrackAt;
  }
}
