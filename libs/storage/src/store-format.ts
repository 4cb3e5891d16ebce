import { Prop, Schema } from '@nestjs/mongoose';
import { StartupError } from '#libs/errors';
import type { Collection } from './collection.js';
import { StoredRecord } from './record.js';

const FORMAT_VERSION = 1;

@Schema({ collection: 'storeFormat' })
export class StoreFormat extends StoredRecord {
  @Prop({ type: Number }) readonly format!: number;
}

/** Marks a new store with this program's format, and refuses a store of a later one. */
export async function claimFormat(formats: Collection<StoreFormat>): Promise<void> {
  const stored = await formats.get('format');
  if (!stored) {
    const isOurs = await formats.insertIfAbsent({ id: 'format', format: FORMAT_VERSION });
    if (!isOurs) await claimFormat(formats);
  } else if (stored.format > FORMAT_VERSION) {
    throw new StartupError(
      `The database has format ${stored.format}, but this version reads up to format ${FORMAT_VERSION}. Upgrade octo-identity.`,
    );
  }
}
