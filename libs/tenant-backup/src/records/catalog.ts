import {
  type ApiResource,
  defaultApiResource,
  defaultScope,
  NewApiResource,
  NewScope,
  type Scope,
} from '#libs/api-catalog';
import { unique } from '#libs/entities';
import { NestedList, parseInput, Text } from '#libs/fields';
import type { Document } from '#libs/mongodump-archive';
import type { Draft } from '#libs/storage';
import { DumpedSecret, ID, SECRETS, secretsOf } from './stored-fields.js';

class DumpedScope extends NewScope {
  @Text(ID) readonly id!: string;
}

class DumpedApiResource extends NewApiResource {
  @Text(ID) readonly id!: string;
  @NestedList(DumpedSecret, SECRETS) readonly secrets?: readonly DumpedSecret[];
}

export function readScope(document: Document): Draft<Scope> {
  const given = parseInput(DumpedScope, document);
  return { ...defaultScope(given.name), ...given, userClaims: unique(given.userClaims ?? []) };
}

export function readApiResource(document: Document): Draft<ApiResource> {
  const given = parseInput(DumpedApiResource, document);
  return {
    ...defaultApiResource(given.name),
    ...given,
    userClaims: unique(given.userClaims ?? []),
    scopes: unique(given.scopes ?? []),
    secrets: secretsOf(given),
  };
}
