import type { GroupView } from '#admin-api';
import { MemberAccess } from '../access/member-access';
import { writeMembership } from '../access/membership-api';
import { useTenant } from '../api/tenant';
import { TextField } from '../forms/fields';
import type { Form } from '../forms/form';
import { CreateButton } from '../records/create-button';
import { formTab } from '../records/record-form';
import { RecordList } from '../records/record-list';
import { RecordPage, type Tab } from '../records/record-page';
import { RecordSet } from '../records/record-set';
import type { Column } from '../ui/data-table';
import { Section } from '../ui/page';
import { figure } from '../ui/wording';

type GroupNames = Pick<GroupView, 'groupName' | 'groupDescription'>;

const NEW_GROUP: GroupNames = { groupName: '', groupDescription: null };

const MEMBERS = [
  {
    collection: 'users',
    field: 'memberUserIds',
    title: 'Users',
    description: 'They get the roles of this group. Changes apply at once.',
  },
  {
    collection: 'clients',
    field: 'memberClientIds',
    title: 'Clients',
    description: 'Their own tokens carry the roles of this group.',
  },
  {
    collection: 'groups',
    field: 'memberGroupIds',
    title: 'Nested groups',
    description: 'Their members get the roles of this group, never the reverse.',
  },
] as const;

const COLUMNS: Column<GroupView>[] = [
  { title: 'Description', cell: (group) => group.groupDescription, isMinor: true },
  { title: 'Roles', cell: (group) => figure(group.roleIds.length) },
  {
    title: 'Members',
    cell: (group) => figure(MEMBERS.reduce((sum, { field }) => sum + group[field].length, 0)),
  },
];

const TABS: Tab<GroupView>[] = [
  { path: 'members', title: 'Members', content: ({ record }) => <Members group={record} /> },
  {
    path: 'access',
    title: 'Roles and groups',
    content: ({ record }) => <MemberAccess collection="groups" member={record} />,
  },
  formTab('groups', 'settings', 'Settings', GroupSettings),
];

export function GroupList() {
  return (
    <RecordList
      collection="groups"
      columns={COLUMNS}
      creation={<CreateButton collection="groups" initial={NEW_GROUP} fields={NameFields} />}
    />
  );
}

export function GroupPage() {
  return <RecordPage collection="groups" tabs={TABS} summary={(group) => group.groupDescription} />;
}

function Members({ group }: { group: GroupView }) {
  const { api } = useTenant();
  return MEMBERS.map(({ collection, field, ...heading }) => (
    <RecordSet
      key={collection}
      {...heading}
      collection={collection}
      ids={group[field]}
      write={(method, id) => writeMembership(api, method, { collection, id }, group.id)}
    />
  ));
}

function GroupSettings({ field }: Form<GroupView>) {
  return (
    <Section title="General">
      <NameFields field={field} />
    </Section>
  );
}

function NameFields({ field }: Pick<Form<GroupNames>, 'field'>) {
  return (
    <>
      <TextField label="Name" required data-autofocus {...field('groupName')} />
      <TextField label="Description" {...field('groupDescription')} />
    </>
  );
}
