import { Button } from '@mantine/core';
import { PlusIcon } from 'lucide-react';
import { Link } from 'react-router';
import type { ClientView } from '#admin-api';
import { useTenant } from '../api/tenant';
import { switchActions } from '../records/bulk-actions';
import { RecordList, STATUS_COLUMN } from '../records/record-list';
import { linkTo } from '../shell/links';
import { Tags } from '../ui/badges';
import type { Column } from '../ui/data-table';
import { CLIENT_TYPES, typesOf } from './client-types';

const STATUSES = { disabled: 'Disabled', hasExpiringUris: 'With URIs that expire' };
const ACTIONS = switchActions(
  'clients',
  'They get no tokens, and those that they have stop working here.',
);

const COLUMNS: Column<ClientView>[] = [
  { title: 'Name', cell: (client) => client.clientName, isMinor: true },
  { title: 'Type', cell: (client) => <TypeTags client={client} />, isMinor: true },
  { title: 'Home page', cell: (client) => client.clientUri, isMinor: true },
  STATUS_COLUMN,
];

export function ClientList() {
  const to = linkTo(useTenant().id, 'clients', 'new');
  return (
    <RecordList
      collection="clients"
      nameTitle="Client id"
      columns={COLUMNS}
      statuses={STATUSES}
      actions={ACTIONS}
      creation={
        <Button component={Link} to={to} leftSection={<PlusIcon size={16} />}>
          New client
        </Button>
      }
    />
  );
}

export function TypeTags({ client }: { client: ClientView }) {
  return <Tags values={typesOf(client).map((type) => CLIENT_TYPES[type].title)} />;
}
