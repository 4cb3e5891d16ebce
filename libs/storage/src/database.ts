import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  type OnModuleInit,
} from '@nestjs/common';
import { Clock, MINUTE, RepeatingTask } from '#libs/clock';
import { Log } from '#libs/logging';
import { ConfigurationCache } from './configuration-cache.js';
import { StorageEngine } from './engine.js';
import { Partition } from './partition.js';
import type { RecordType } from './record.js';
import { claimFormat, StoreFormat } from './store-format.js';
import { type Table, tableOf } from './table.js';

/** Opens the engine, and hands out the partitions through which all records are reached. */
@Injectable()
export class Database
  implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy, BeforeApplicationShutdown
{
  /** The records that belong to no tenant. */
  readonly global: Partition;

  private readonly tables = new Map<RecordType, Table>();
  private readonly expiry: RepeatingTask;

  constructor(
    private readonly engine: StorageEngine,
    private readonly cache: ConfigurationCache,
    private readonly clock: Clock,
    log: Log,
  ) {
    this.global = this.partition('global');
    this.expiry = new RepeatingTask(
      MINUTE,
      () => this.removeExpired(),
      (err) => log.warn({ err }, 'Could not remove expired records'),
    );
  }

  register(types: readonly RecordType[]): void {
    for (const type of types) this.tables.set(type, tableOf(type));
  }

  async onModuleInit(): Promise<void> {
    await this.engine.open();
    // The format comes first, so that a store of a later version is left untouched.
    this.register([StoreFormat]);
    await this.engine.prepare([tableOf(StoreFormat)]);
    await claimFormat(this.global.records(StoreFormat));

    const tables = [...this.tables.values()];
    await this.engine.prepare(tables);
    const configuration = tables.filter((table) => table.isConfiguration);
    this.engine.watch(configuration, this.cache);
  }

  onApplicationBootstrap(): void {
    this.expiry.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.expiry.stop();
  }

  /** After every module has stopped its work, and before Mongoose closes the connection. */
  beforeApplicationShutdown(): Promise<void> {
    return this.engine.close();
  }

  partition(generation: string): Partition {
    return new Partition(
      { engine: this.engine, cache: this.cache, tables: this.tables },
      generation,
    );
  }

  async dropGeneration(generation: string): Promise<void> {
    for (const table of this.tables.values()) {
      await this.engine.deleteWhere({ table, generation }, {});
    }
  }

  async removeExpired(): Promise<void> {
    for (const table of this.tables.values()) {
      if (table.expires) await this.engine.deleteExpired(table, this.clock.now());
    }
  }

  ping(): Promise<void> {
    return this.engine.ping();
  }
}
