import { Group } from '@mantine/core';
import { KeyRoundIcon, MailIcon } from 'lucide-react';
import type { NewUser, UserView } from '#admin-api';
import { MemberAccess } from '../access/member-access';
import { writeMembership } from '../access/membership-api';
import { UserTokenPreview } from '../access/token-preview';
import { CheckField, TextField } from '../forms/fields';
import type { Form } from '../forms/form';
import { UserLinks } from '../providers/user-links';
import { type BulkAction, switchActions } from '../records/bulk-actions';
import { CreateButton } from '../records/create-button';
import { KINDS } from '../records/kinds';
import { formTab } from '../records/record-form';
import { RecordList, STATUS_COLUMN } from '../records/record-list';
import { RecordPage, type Tab } from '../records/record-page';
import { StatusBadge } from '../ui/badges';
import type { Column } from '../ui/data-table';
import { DialogButton } from '../ui/dialog';
import { InvitationDialog } from './invitation';
import { NewPasswordField, PasswordDialog } from './passwords';
import { UserFactors } from './user-factors';
import { UserLocks } from './user-locks';
import { UserSessions } from './user-sessions';
import { UserSettings } from './user-settings';
import { ON_DISABLING, UserSwitch } from './user-switch';

const NEW_USER: NewUser = { name: '', resetPasswordOnLogin: true };

const fullNameOf = KINDS.users.labelOf;

const STATUSES = {
  disabled: 'Disabled',
  locked: 'Locked',
  noPassword: 'No password',
  noSecondFactor: 'No second factor',
};

const ACTIONS: BulkAction[] = [
  ...switchActions('users', ON_DISABLING),
  {
    label: 'Unlock',
    effect: 'Wrong passwords and codes are forgiven.',
    run: (api, id) => api.POST('/users/{id}/unlock', { params: { path: { id } } }),
  },
  {
    label: 'Sign out',
    effect: 'Every session and token ends.',
    isDestructive: true,
    run: (api, id) => api.DELETE('/users/{id}/sessions', { params: { path: { id } } }),
  },
  {
    label: 'Add to group',
    effect: 'They get its roles.',
    needsGroup: true,
    run: (api, id, groupId) => writeMembership(api, 'put', { collection: 'users', id }, groupId),
  },
];

const COLUMNS: Column<UserView>[] = [
  { title: 'Full name', cell: fullNameOf, isMinor: true },
  { title: 'E-mail', cell: (user) => user.email, isMinor: true },
  STATUS_COLUMN,
];

const TABS: Tab<UserView>[] = [
  formTab('users', 'settings', 'Settings', UserSettings),
  {
    path: 'access',
    title: 'Roles and groups',
    content: ({ record }) => (
      <>
        <MemberAccess collection="users" member={record} />
        <UserLinks user={record} />
      </>
    ),
  },
  {
    path: 'factors',
    title: 'Second factors',
    content: ({ record }) => <UserFactors user={record} />,
  },
  { path: 'sessions', title: 'Sessions', content: ({ record }) => <UserSessions user={record} /> },
  {
    path: 'token',
    title: 'Token preview',
    content: ({ record }) => <UserTokenPreview userId={record.userId} />,
  },
];

export function UserList() {
  return (
    <RecordList
      collection="users"
      nameTitle="User name"
      columns={COLUMNS}
      statuses={STATUSES}
      actions={ACTIONS}
      creation={<CreateButton collection="users" initial={NEW_USER} fields={NewUserFields} />}
    />
  );
}

export function UserPage() {
  return (
    <RecordPage
      collection="users"
      tabs={TABS}
      summary={(user) => (
        <>
          <Group gap="xs">
            {fullNameOf(user)}
            <StatusBadge isEnabled={user.isEnabled} />
          </Group>
          <UserLocks user={user} />
        </>
      )}
      actions={(user) => (
        <>
          <DialogButton
            variant="default"
            leftSection={<MailIcon size={16} />}
            dialog={(props) => <InvitationDialog user={user} {...props} />}
          >
            Invite
          </DialogButton>
          <DialogButton
            variant="default"
            leftSection={<KeyRoundIcon size={16} />}
            dialog={(props) => <PasswordDialog user={user} {...props} />}
          >
            Set password
          </DialogButton>
          <UserSwitch user={user} />
        </>
      )}
    />
  );
}

function NewUserFields({ field }: Form<NewUser>) {
  const password = field('password');
  return (
    <>
      <TextField label="User name" required data-autofocus {...field('name')} />
      <TextField label="E-mail" inputMode="email" {...field('email')} />
      <NewPasswordField
        label="Password"
        remark="With none, you can invite the user to choose one."
        value={password.value ?? ''}
        onChange={(text) => password.onChange(text || undefined)}
      />
      <CheckField
        label="Must choose a new password at sign-in"
        {...field('resetPasswordOnLogin')}
      />
    </>
  );
}
