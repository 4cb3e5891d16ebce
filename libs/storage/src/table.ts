import { SchemaFactory } from '@nestjs/mongoose';
import { ConfigurationRecord, ExpiringRecord, type RecordType } from './record.js';

export interface Index {
  /** A field, or `list.field` for a field of the objects in a list. */
  readonly path: string;
  readonly isUnique: boolean;
  /** A record is found by any one entry of the list. */
  readonly isList: boolean;
}

/** What an engine needs to know of a record type. */
export interface Table {
  readonly name: string;
  readonly indexes: readonly Index[];
  readonly isConfiguration: boolean;
  readonly expires: boolean;
}

export function tableOf(type: RecordType): Table {
  const schema = SchemaFactory.createForClass(type);
  const name = schema.get('collection');
  if (name === undefined) throw new Error(`${type.name} needs @Schema({ collection }).`);
  return {
    name,
    indexes: schema.indexes().flatMap(([fields, options]) =>
      Object.keys(fields).map((path) => ({
        path,
        isUnique: options.unique === true,
        isList: schema.path(path.replace(/\..*/, '')).instance === 'Array',
      })),
    ),
    isConfiguration: type.prototype instanceof ConfigurationRecord,
    expires: type.prototype instanceof ExpiringRecord,
  };
}
