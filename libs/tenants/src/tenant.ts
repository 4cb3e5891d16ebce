import type {
  ChangeObserver,
  Collection,
  Partition,
  RecordType,
  StoredRecord,
} from '#libs/storage';
import { SYSTEM_TENANT_ID } from './tenant-id.js';

/** One generation of one tenant. Every service takes it, and reaches no records but through it. */
export class Tenant {
  constructor(
    readonly id: string,
    private readonly partition: Partition,
    private readonly historyPartition: Partition,
  ) {}

  get generation(): string {
    return this.partition.generation;
  }

  get isSystem(): boolean {
    return this.id === SYSTEM_TENANT_ID;
  }

  records<T extends StoredRecord>(type: RecordType<T>): Collection<T> {
    return this.partition.records(type);
  }

  /** Records that stay with the tenant when a restore replaces its generation. */
  history<T extends StoredRecord>(type: RecordType<T>): Collection<T> {
    return this.historyPartition.records(type);
  }

  /** See `Partition.cached`. */
  cached<V>(key: string, load: () => Promise<V>): Promise<V> {
    return this.partition.cached(key, load);
  }

  cachedShared<V extends object>(key: string, load: () => Promise<V>): Promise<V> {
    return this.partition.cachedShared(key, load);
  }

  observedBy(observer: ChangeObserver): Tenant {
    return new Tenant(this.id, this.partition.observedBy(observer), this.historyPartition);
  }
}
