import { KeyRoundIcon } from 'lucide-react';
import type { NewProvider, ProviderView } from '#admin-api';
import { useTenant } from '../api/tenant';
import { PasswordField, TextField } from '../forms/fields';
import { type Form, useForm } from '../forms/form';
import { CreateButton } from '../records/create-button';
import { RecordForm } from '../records/record-form';
import { RecordList, STATUS_COLUMN } from '../records/record-list';
import { RecordPage, type Tab } from '../records/record-page';
import type { Column } from '../ui/data-table';
import { ActionDialog, type Closable, DialogButton } from '../ui/dialog';
import { Note } from '../ui/page';
import { Callback, ProviderConnection } from './provider-connection';
import { ProviderFields } from './provider-fields';

const NEW_PROVIDER: NewProvider = { name: '', issuer: '', clientId: '' };

const COLUMNS: Column<ProviderView>[] = [
  { title: 'Issuer', cell: (provider) => provider.issuer, isMinor: true },
  STATUS_COLUMN,
];

const TABS: Tab<ProviderView>[] = [
  {
    path: 'settings',
    title: 'Settings',
    content: (current) => (
      <>
        <ProviderConnection provider={current.record} version={current.etag} />
        <RecordForm collection="identityProviders" current={current} fields={ProviderFields} />
      </>
    ),
  },
];

export function ProviderList() {
  return (
    <RecordList
      collection="identityProviders"
      columns={COLUMNS}
      creation={
        <CreateButton
          collection="identityProviders"
          initial={NEW_PROVIDER}
          fields={NewProviderFields}
        />
      }
    />
  );
}

export function ProviderPage() {
  return (
    <RecordPage
      collection="identityProviders"
      tabs={TABS}
      summary={(provider) => provider.displayName}
      actions={(provider) => (
        <DialogButton
          variant="default"
          leftSection={<KeyRoundIcon size={16} />}
          dialog={(props) => <RegistrationDialog provider={provider} {...props} />}
        >
          Issuer and secret
        </DialogButton>
      )}
    />
  );
}

function NewProviderFields({ values, field }: Form<NewProvider>) {
  return (
    <>
      <TextField
        label="Name"
        description="Letters, digits, - and _."
        required
        data-autofocus
        {...field('name')}
      />
      {values.name && <Callback name={values.name} />}
      <RegistrationFields values={values} field={field} />
    </>
  );
}

function RegistrationDialog({ provider, onClose }: Closable & { provider: ProviderView }) {
  const { api } = useTenant();
  const { id, name, issuer, clientId } = provider;
  const form = useForm<NewProvider>({ name, issuer, clientId });
  const save = () =>
    api.PATCH('/identityProviders/{id}', { params: { path: { id } }, body: form.values });
  return (
    <ActionDialog title="Issuer and secret" submitLabel="Save" action={save} onClose={onClose}>
      <RegistrationFields {...form} />
      <Note>
        Left empty, the secret stays. A new issuer needs it again, and users must link anew.
      </Note>
    </ActionDialog>
  );
}

function RegistrationFields({ field }: Form<NewProvider>) {
  const secret = field('clientSecret');
  return (
    <>
      <TextField
        label="Issuer"
        placeholder="https://sso.example.com"
        inputMode="url"
        required
        {...field('issuer')}
      />
      <TextField
        label="Client id"
        description="Under which this service is registered there."
        required
        {...field('clientId')}
      />
      <PasswordField
        label="Client secret"
        value={secret.value ?? ''}
        onChange={(text) => secret.onChange(text || undefined)}
      />
    </>
  );
}
