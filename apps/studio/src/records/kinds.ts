import {
  BracesIcon,
  IdCardIcon,
  LayoutGridIcon,
  LogInIcon,
  type LucideIcon,
  ShieldIcon,
  TagIcon,
  UserIcon,
  UsersIcon,
} from 'lucide-react';
import type { Collection, RecordOf } from '../api/records';

/** How the Studio speaks of the records of a collection. */
interface Kind<T> {
  readonly title: string;
  readonly noun: string;
  readonly icon: LucideIcon;
  readonly purpose: string;
  readonly onDelete: string;
  readonly idOf: (record: T) => string;
  readonly nameOf: (record: T) => string;
  /** What says who or what it is, beside its name. */
  readonly labelOf: (record: T) => string | null;
}

const IN_CATALOG = {
  idOf: ({ rtId }: { rtId: string }) => rtId,
  nameOf: ({ name }: { name: string }) => name,
  labelOf: ({ displayName }: { displayName: string | null }) => displayName,
};

export const KINDS: { readonly [C in Collection]: Kind<RecordOf<C>> } = {
  clients: {
    title: 'Clients',
    noun: 'client',
    icon: LayoutGridIcon,
    purpose: 'The applications, services and devices that ask for tokens.',
    onDelete: 'It gets no more tokens, and its secrets are lost.',
    idOf: (client) => client.rtId,
    nameOf: (client) => client.clientId,
    labelOf: (client) => client.clientName,
  },
  apiScopes: {
    title: 'API scopes',
    noun: 'API scope',
    icon: TagIcon,
    purpose: 'What a client can be allowed to do at an API.',
    onDelete: 'New tokens will not carry it.',
    ...IN_CATALOG,
  },
  apiResources: {
    title: 'API resources',
    noun: 'API resource',
    icon: BracesIcon,
    purpose: 'The APIs that accept tokens. Each is the audience of its scopes.',
    onDelete: 'New tokens will not name it as their audience, and its secrets are lost.',
    ...IN_CATALOG,
  },
  identityResources: {
    title: 'Identity resources',
    noun: 'identity resource',
    icon: IdCardIcon,
    purpose: 'The scopes that release claims about the user.',
    onDelete: 'Clients will no longer get its claims.',
    ...IN_CATALOG,
  },
  users: {
    title: 'Users',
    noun: 'user',
    icon: UserIcon,
    purpose: 'The people who sign in to this tenant.',
    onDelete: 'The user can no longer sign in.',
    idOf: (user) => user.userId,
    nameOf: (user) => user.name,
    labelOf: ({ firstName, lastName }) => [firstName, lastName].filter(Boolean).join(' '),
  },
  groups: {
    title: 'Groups',
    noun: 'group',
    icon: UsersIcon,
    purpose: 'Users, clients and nested groups get the roles of the groups that they are in.',
    onDelete: 'Its members lose the roles that came through it.',
    idOf: (group) => group.id,
    nameOf: (group) => group.groupName,
    labelOf: (group) => group.groupDescription,
  },
  roles: {
    title: 'Roles',
    noun: 'role',
    icon: ShieldIcon,
    purpose: 'What tokens carry in the role claim, for users and clients alike.',
    onDelete: 'Every user, client and group loses it.',
    idOf: (role) => role.id,
    nameOf: (role) => role.name,
    labelOf: (role) => role.description,
  },
  identityProviders: {
    title: 'Identity providers',
    noun: 'identity provider',
    icon: LogInIcon,
    purpose: 'The other OpenID Connect providers through which users sign in.',
    onDelete: 'The sessions, tokens and memberships that came through it end. Its users stay.',
    idOf: (provider) => provider.id,
    nameOf: (provider) => provider.name,
    labelOf: (provider) => provider.displayName,
  },
};
