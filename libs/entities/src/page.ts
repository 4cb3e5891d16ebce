import type { Collection, Filter, Path, StoredRecord } from '#libs/storage';

export interface PageRequest {
  readonly skip: number;
  readonly take: number;
  /** Text that a name must contain, in any letter case. */
  readonly filter?: string | undefined;
}

export interface Page<T> {
  readonly totalCount: number;
  readonly skip: number;
  readonly take: number;
  readonly list: T[];
}

export interface Listing<T> extends Pick<Filter<Path<T>>, 'where'> {
  readonly orderBy: Path<T>;
  readonly searchFields: readonly Path<T>[];
}

export async function readPage<T extends StoredRecord>(
  records: Collection<T>,
  { where, orderBy, searchFields }: Listing<T>,
  { skip, take, filter }: PageRequest,
  count = (matches: Filter<Path<T>>) => records.count(matches),
): Promise<Page<T>> {
  const matches = { where, ...searching(filter, searchFields) };
  const [totalCount, list] = await Promise.all([
    count(matches),
    records.find({ ...matches, orderBy, skip, take }),
  ]);
  return { totalCount, skip, take, list };
}

export async function readAll<T extends StoredRecord>(
  records: Collection<T>,
  { where, orderBy, searchFields }: Listing<T>,
  filter?: string,
): Promise<T[]> {
  return records.all({ where, ...searching(filter, searchFields), orderBy });
}

function searching<P extends string>(text: string | undefined, fields: readonly P[]): Filter<P> {
  return text ? { search: { text, fields } } : {};
}
