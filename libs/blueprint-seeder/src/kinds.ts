import {
  API_RESOURCE,
  API_SCOPE,
  defaultApiResource,
  defaultScope,
  IDENTITY_RESOURCE,
} from '#libs/api-catalog';
import { CLIENT, type Client, defaultClient, settleClient } from '#libs/client-store';
import { defaultGroup, GROUP, groupNamed, ROLE, roleNamed } from '#libs/directory';
import { foldCase } from '#libs/entities';
import type { ConfigurationRecord, Draft, RecordType } from '#libs/storage';

/** The sections of a seed. An entity refers only to those of its own section or an earlier one. */
export const SECTIONS = [
  'roles',
  'groups',
  'identityResources',
  'apiScopes',
  'apiResources',
  'clients',
] as const;
export type Section = (typeof SECTIONS)[number];

/** Fields by name. Planning treats all entities alike, so it knows no more of them than this. */
export type Values = Readonly<Record<string, unknown>>;
export type Entity = Values & { readonly id: string };
export type StoredEntity = Entity & ConfigurationRecord;

export interface SeedKind {
  readonly type: RecordType<StoredEntity>;
  readonly noun: string;
  /** The field of the record that holds its name. */
  readonly nameField: string;
  /** The form in which names are compared. */
  keyOf(name: string): string;
  /** The fields that change with the name. */
  named(name: string): Values;
  /** What every field is unless something sets it. */
  readonly defaults: Values;
  /** Applies the rules that span fields. @throws DomainError */
  settle(entity: Entity): Entity;
}

function kindOf(
  { type, noun }: { readonly type: RecordType; readonly noun: string },
  blank: object,
  particulars: Partial<SeedKind> = {},
): SeedKind {
  const { nameField = 'name' } = particulars;
  return {
    type: type as RecordType<StoredEntity>,
    noun,
    nameField,
    keyOf: (name) => name,
    named: (name) => ({ [nameField]: name }),
    defaults: { ...blank },
    settle: (entity) => entity,
    ...particulars,
  };
}

export const KINDS: Readonly<Record<Section, SeedKind>> = {
  roles: kindOf(ROLE, {}, { keyOf: foldCase, named: roleNamed }),
  groups: kindOf(GROUP, defaultGroup(''), {
    nameField: 'groupName',
    keyOf: foldCase,
    named: groupNamed,
  }),
  identityResources: kindOf(IDENTITY_RESOURCE, defaultScope('')),
  apiScopes: kindOf(API_SCOPE, defaultScope('')),
  apiResources: kindOf(API_RESOURCE, defaultApiResource('')),
  clients: kindOf(CLIENT, defaultClient(''), {
    nameField: 'clientId',
    settle: (entity) => settleClient(entity as Entity & Draft<Client>),
  }),
};

/** The fields that hold ids of other entities, and the section of those. */
export const REFERENCE_FIELDS = { roleIds: 'roles', groupIds: 'groups' } as const;
export type ReferenceField = keyof typeof REFERENCE_FIELDS;

export function isReferenceField(field: string): field is ReferenceField {
  return Object.hasOwn(REFERENCE_FIELDS, field);
}

export function nameOf(section: Section, entity: Values): string {
  return String(entity[KINDS[section].nameField]);
}

export function isListField(section: Section, field: string): boolean {
  return Array.isArray(KINDS[section].defaults[field]);
}

export function listIn(values: Values | undefined, field: string): readonly unknown[] {
  const list = values?.[field];
  return Array.isArray(list) ? list : [];
}

export function forEachSection<T>(valueOf: (section: Section) => T): Record<Section, T> {
  const entries = SECTIONS.map((section) => [section, valueOf(section)]);
  return Object.fromEntries(entries) as Record<Section, T>;
}
