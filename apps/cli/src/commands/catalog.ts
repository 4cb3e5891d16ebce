import { tenantCommand } from '../grammar/command.js';
import { boolean, clearable, list, name, required } from '../grammar/flags.js';
import type { Columns } from '../terminal/table.js';
import { yesNo } from '../terminal/text.js';
import { createRecord, deleteCommand, type Kind, listCommand, updateRecord } from './records.js';

interface Entry {
  readonly name: string;
  readonly displayName: string | null;
  readonly description: string | null;
  readonly isEnabled: boolean;
}

interface Resource extends Entry {
  readonly scopes: readonly string[];
  readonly requireResourceIndicator: boolean;
}

const SCOPES: Kind = { noun: 'API scope', collection: 'apiScopes' };
const RESOURCES: Kind = { noun: 'API resource', collection: 'apiResources' };

const SCOPE_NAME = required(name('-n --name', 'The name of the scope.'));
const RESOURCE_NAME = required(
  name('-n --name', 'The name of the resource: the aud of its tokens.'),
);

const ENTRY_FIELDS = {
  displayName: clearable('-dn --displayName', 'The name that people see.'),
  description: clearable('-d --description', 'What it is for.'),
  isEnabled: boolean('-e --enabled', 'What is disabled is left out of new tokens.'),
  userClaims: list('--userClaims', 'The claims about the user that come with it.'),
};

const RESOURCE_FIELDS = {
  ...ENTRY_FIELDS,
  scopes: list('-s --scopes', 'All the API scopes that reach it.'),
  requireResourceIndicator: boolean(
    '--require-resource-indicator',
    'Whether it is in aud only when a request names it.',
  ),
};

const ENTRY_COLUMNS: Columns<Entry> = {
  Name: (entry) => entry.name,
  Enabled: ({ isEnabled }) => yesNo(isEnabled),
  'Display name': ({ displayName }) => displayName,
};

export const CATALOG_COMMANDS = [
  listCommand<Entry>('GetApiScopes', SCOPES, {
    ...ENTRY_COLUMNS,
    Description: ({ description }) => description,
  }),
  tenantCommand({
    name: 'CreateApiScope',
    summary: 'Create an API scope.',
    flags: { name: SCOPE_NAME, ...ENTRY_FIELDS },
    examples: ['-n orders.read -dn "Read orders"'],
    run: (scope, api, cli) => createRecord(api, cli, SCOPES, scope.name, scope),
  }),
  tenantCommand({
    name: 'UpdateApiScope',
    summary: 'Change an API scope. What is left out stays.',
    flags: {
      key: SCOPE_NAME,
      name: name('-nn --newName', 'Renames it, also where it is granted.'),
      ...ENTRY_FIELDS,
    },
    examples: ['-n orders.read -e false'],
    run: ({ key, ...patch }, api, cli) => updateRecord(api, cli, SCOPES, key, patch),
  }),
  deleteCommand('DeleteApiScope', SCOPES, SCOPE_NAME, '-n orders.read'),
  listCommand<Resource>('GetApiResources', RESOURCES, {
    ...ENTRY_COLUMNS,
    Scopes: ({ scopes }) => scopes,
    'Resource indicator': (resource) => (resource.requireResourceIndicator ? 'required' : null),
  }),
  tenantCommand({
    name: 'CreateApiResource',
    summary: 'Create an API resource, which groups scopes.',
    flags: { name: RESOURCE_NAME, ...RESOURCE_FIELDS },
    examples: ['-n orders -dn "Order API" -s orders.read,orders.write'],
    run: (resource, api, cli) => createRecord(api, cli, RESOURCES, resource.name, resource),
  }),
  tenantCommand({
    name: 'UpdateApiResource',
    summary: 'Change an API resource. What is left out stays.',
    flags: { key: RESOURCE_NAME, ...RESOURCE_FIELDS },
    examples: ['-n orders --require-resource-indicator true'],
    run: ({ key, ...patch }, api, cli) => updateRecord(api, cli, RESOURCES, key, patch),
  }),
  deleteCommand('DeleteApiResource', RESOURCES, RESOURCE_NAME, '-n orders'),
];
