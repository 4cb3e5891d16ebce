import { Select, type SelectProps } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState } from 'react';
import { messageOf } from '../api/api-error';
import type { Collection } from '../api/records';
import { KINDS } from './kinds';
import { useRecordPage } from './queries';

const MOST_OFFERED = 50;

export interface Choice {
  readonly value: string;
  readonly label: string;
}

interface Props<C extends Collection> extends Omit<SelectProps, 'value' | 'onChange'> {
  collection: C;
  value: Choice | null;
  onChange: (choice: Choice | null) => void;
  /** Ids that are not offered. */
  except?: readonly string[];
}

/** Chooses one record. The service does the searching, so a collection of any size will do. */
export function RecordPicker<C extends Collection>(props: Props<C>) {
  const { collection, value, onChange, except = [], ...select } = props;
  const { noun, idOf, nameOf } = KINDS[collection];
  const [wasOpened, setOpened] = useState(false);
  const [search, setSearch] = useState('');
  const [filter] = useDebouncedValue(search === value?.label ? '' : search.trim(), 150);
  const request = { filter: filter || undefined, take: MOST_OFFERED };
  const { data, error, isFetching } = useRecordPage(collection, request, wasOpened);

  const found = (data?.list ?? [])
    .map((record) => ({ value: idOf(record), label: nameOf(record) }))
    .filter((choice) => choice.value !== value?.value && !except.includes(choice.value));

  return (
    <Select
      searchable
      data={value ? [value, ...found] : found}
      filter={({ options }) => options}
      value={value?.value ?? null}
      searchValue={search}
      onSearchChange={setSearch}
      onDropdownOpen={() => setOpened(true)}
      onChange={(id, choice) => {
        onChange(id === null ? null : choice);
        setSearch('');
      }}
      nothingFoundMessage={isFetching ? 'Searching…' : `No ${noun} to offer`}
      error={error && messageOf(error)}
      {...select}
    />
  );
}
