import { MultiSelect } from '@mantine/core';
import type { ApiResourceView } from '#admin-api';
import { NamesField, SwitchField } from '../forms/fields';
import type { Form } from '../forms/form';
import { CreateButton } from '../records/create-button';
import { formTab } from '../records/record-form';
import { RecordList, STATUS_COLUMN } from '../records/record-list';
import { RecordPage, type Tab } from '../records/record-page';
import { Secrets } from '../secrets/secrets';
import { Tags } from '../ui/badges';
import type { Column } from '../ui/data-table';
import { Section } from '../ui/page';
import { CatalogFields, NEW_ENTRY, NewEntryFields } from './catalog-fields';
import { namesOf, useCatalog } from './use-catalog';

const ALGORITHMS: ApiResourceView['allowedAccessTokenSigningAlgorithms'] = [
  'RS256',
  'ES256',
  'PS256',
  'EdDSA',
];

const COLUMNS: Column<ApiResourceView>[] = [
  { title: 'Display name', cell: (resource) => resource.displayName, isMinor: true },
  { title: 'Scopes', cell: (resource) => <Tags values={resource.scopes} />, isMinor: true },
  STATUS_COLUMN,
];

const TABS: Tab<ApiResourceView>[] = [
  formTab('apiResources', 'settings', 'Settings', ApiResourceSettings),
  {
    path: 'secrets',
    title: 'Secrets',
    content: ({ record }) => <Secrets owner={{ kind: 'apiResource', id: record.rtId }} />,
  },
];

export function ApiResourceList() {
  return (
    <RecordList
      collection="apiResources"
      columns={COLUMNS}
      creation={
        <CreateButton collection="apiResources" initial={NEW_ENTRY} fields={NewEntryFields} />
      }
    />
  );
}

export function ApiResourcePage() {
  return <RecordPage collection="apiResources" tabs={TABS} summary={(api) => api.displayName} />;
}

function ApiResourceSettings({ field }: Form<ApiResourceView>) {
  const catalog = useCatalog();
  return (
    <>
      <CatalogFields field={field} />
      <Section title="Tokens">
        <NamesField
          label="Scopes"
          description="A token with one of these has this API in its audience."
          data={namesOf(catalog.data?.apiScopes)}
          {...field('scopes')}
        />
        <MultiSelect
          label="Signing algorithms"
          description="With none chosen, any will do."
          data={ALGORITHMS}
          {...field('allowedAccessTokenSigningAlgorithms')}
        />
        <SwitchField
          label="Require a resource indicator"
          description="It is in the audience only when the request names it in resource."
          {...field('requireResourceIndicator')}
        />
      </Section>
    </>
  );
}
