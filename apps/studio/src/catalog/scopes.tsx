// API scopes and identity resources have the same fields, so they share their screens.
import type { ScopeView } from '#admin-api';
import { FieldGrid, SwitchField } from '../forms/fields';
import type { Form } from '../forms/form';
import { CreateButton } from '../records/create-button';
import { formTab } from '../records/record-form';
import { RecordList, STATUS_COLUMN } from '../records/record-list';
import { RecordPage } from '../records/record-page';
import { Tags } from '../ui/badges';
import type { Column } from '../ui/data-table';
import { Section } from '../ui/page';
import { CatalogFields, NEW_ENTRY, NewEntryFields } from './catalog-fields';

interface Props {
  collection: 'apiScopes' | 'identityResources';
}

const COLUMNS: Column<ScopeView>[] = [
  { title: 'Display name', cell: (scope) => scope.displayName, isMinor: true },
  { title: 'User claims', cell: (scope) => <Tags values={scope.userClaims} />, isMinor: true },
  STATUS_COLUMN,
];

export function ScopeList({ collection }: Props) {
  return (
    <RecordList
      collection={collection}
      columns={COLUMNS}
      creation={
        <CreateButton collection={collection} initial={NEW_ENTRY} fields={NewEntryFields} />
      }
    />
  );
}

export function ScopePage({ collection }: Props) {
  return (
    <RecordPage
      collection={collection}
      tabs={[formTab(collection, 'settings', 'Settings', ScopeSettings)]}
      summary={(scope) => scope.displayName}
    />
  );
}

function ScopeSettings({ field }: Form<ScopeView>) {
  return (
    <>
      <CatalogFields field={field} canRename />
      <Section title="Consent page">
        <FieldGrid>
          <SwitchField
            label="Required"
            description="The user cannot leave it out."
            {...field('isRequired')}
          />
          <SwitchField
            label="Emphasized"
            description="The page draws attention to it."
            {...field('isEmphasize')}
          />
        </FieldGrid>
      </Section>
    </>
  );
}
