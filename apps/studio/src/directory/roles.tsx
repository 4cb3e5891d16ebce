import type { RoleView } from '#admin-api';
import { TextField } from '../forms/fields';
import type { Form } from '../forms/form';
import { CreateButton } from '../records/create-button';
import { formTab } from '../records/record-form';
import { RecordList } from '../records/record-list';
import { RecordPage } from '../records/record-page';
import { Section } from '../ui/page';

const TABS = [formTab('roles', 'settings', 'Settings', RoleSettings)];

export function RoleList() {
  return (
    <RecordList
      collection="roles"
      creation={<CreateButton collection="roles" initial={{ name: '' }} fields={NewRoleFields} />}
    />
  );
}

export function RolePage() {
  return <RecordPage collection="roles" tabs={TABS} />;
}

function NewRoleFields({ field }: Form<{ name: string }>) {
  return <TextField label="Name" required data-autofocus {...field('name')} />;
}

function RoleSettings({ field }: Form<RoleView>) {
  return (
    <Section title="General">
      <TextField
        label="Name"
        description="Tokens carry the name, so an API that checks for it must follow a renaming."
        required
        {...field('name')}
      />
    </Section>
  );
}
