import { keepPreviousData } from '@tanstack/react-query';
import { type Collection, type PageRequest, readPage, readRecord } from '../api/records';
import { useTenantQuery } from '../api/tenant';

/** @param id The record's id, or its name. */
export function useRecord<C extends Collection>(collection: C, id: string) {
  return useTenantQuery([collection, id], (api) => readRecord(api, collection, id));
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
