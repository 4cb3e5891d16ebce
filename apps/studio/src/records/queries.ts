import { keepPreviousData } from '@tanstack/react-query';
import {
  type Collection,
  type PageRequest,
  readPage,
  readRecord,
  type RecordOf,
} from '../api/records';
import { useTenantQuery } from '../api/tenant';
import { KINDS } from './kinds';

/** @param id The record's id, or its name. */
export function useRecord<C extends Collection>(collection: C, id: string) {
  return useTenantQuery([collection, id], (api) => readRecord(api, collection, id));
}

/** Undefined while it loads. What cannot be read, such as a deleted record, goes by its id. */
export function useRecordName(collection: Collection, id: string): string | undefined {
  const { data, isError } = useRecord(collection, id);
  if (data) return nameIn(collection, data.record);
  return isError ? id : undefined;
}

function nameIn<C extends Collection>(collection: C, record: RecordOf<C>): string {
  return KINDS[collection].nameOf(record);
}

/** The last page stays in view while the next one loads. */
export function useRecordPage<C extends Collection>(
  collection: C,
  request: PageRequest,
  enabled = true,
) {
  return useTenantQuery([collection, request], (api) => readPage(api, collection, request), {
    placeholderData: keepPreviousData,
    enabled,
  });
}
