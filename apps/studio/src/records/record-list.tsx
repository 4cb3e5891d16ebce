import type { ReactNode } from 'react';
import type { Collection, RecordOf } from '../api/records';
import { useTenant } from '../api/tenant';
import { StatusBadge } from '../ui/badges';
import { type Column, DataTable } from '../ui/data-table';
import { Listing, SearchBox, useListing } from '../ui/listing';
import { Page } from '../ui/page';
import { KINDS } from './kinds';
import { useRecordPage } from './queries';
import { RecordLink } from './record-link';

export const STATUS_COLUMN: Column<{ isEnabled: boolean }> = {
  title: 'Status',
  cell: ({ isEnabled }) => <StatusBadge isEnabled={isEnabled} />,
};

interface Props<C extends Collection> {
  collection: C;
  nameTitle?: string;
  /** Those that follow the name. */
  columns?: readonly Column<RecordOf<C>>[];
  /** The button that creates a record. */
  creation: ReactNode;
}

/** A collection, searched and paged by the service. */
export function RecordList<C extends Collection>(props: Props<C>) {
  const { collection, nameTitle = 'Name', columns = [], creation } = props;
  const { title, noun, purpose, idOf, nameOf } = KINDS[collection];
  const { canWrite } = useTenant();
  const listing = useListing();
  const filter = listing.get('filter');
  const query = useRecordPage(collection, { ...listing.range, filter });

  const name: Column<RecordOf<C>> = {
    title: nameTitle,
    cell: (record) => (
      <RecordLink collection={collection} id={idOf(record)}>
        {nameOf(record)}
      </RecordLink>
    ),
  };

  return (
    <Page title={title} description={purpose} actions={canWrite && creation}>
      <SearchBox label={`Search ${noun}s`} />
      <Listing query={query} empty={filter ? `No ${noun} matches “${filter}”` : `No ${noun}s here`}>
        {(rows) => <DataTable rows={rows} columns={[name, ...columns]} nameOf={nameOf} />}
      </Listing>
    </Page>
  );
}
