import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import { EntityKind } from '#libs/entities';
import { Secret } from '#libs/secrets';
import { ConfigurationRecord, type Draft, newId } from '#libs/storage';

abstract class CatalogEntry extends ConfigurationRecord {
  @Prop({ type: String, unique: true }) readonly name!: string;
  @Prop({ type: String }) readonly displayName!: string | null;
  @Prop({ type: String }) readonly description!: string | null;
  @Prop({ type: Boolean }) readonly isEnabled!: boolean;
  @Prop({ type: Boolean }) readonly showInDiscoveryDocument!: boolean;
  @Prop({ type: [String] }) readonly userClaims!: readonly string[];
}

/** Something that a client can ask for in `scope`. */
export abstract class Scope extends CatalogEntry {
  @Prop({ type: Boolean }) readonly isRequired!: boolean;
  @Prop({ type: Boolean }) readonly isEmphasize!: boolean;
}

/** A scope that lets a token reach an API. */
@Schema({ collection: 'apiScopes' })
export class ApiScope extends Scope {}

/** A scope that releases claims about the user. */
@Schema({ collection: 'identityResources' })
export class IdentityResource extends Scope {}

/** An API: the audience of tokens that hold one of its scopes. */
@Schema({ collection: 'apiResources' })
export class ApiResource extends CatalogEntry {
  @Prop({ type: [String] }) readonly scopes!: readonly string[];
  @Prop({ type: Boolean }) readonly requireResourceIndicator!: boolean;
  @Prop({ type: [String] }) readonly allowedAccessTokenSigningAlgorithms!: readonly string[];
  @Prop({ type: [SchemaFactory.createForClass(Secret)] }) readonly secrets!: readonly Secret[];
}

const BY_NAME = { nameField: 'name', searchFields: ['name', 'displayName'] } as const;

export const API_SCOPE = new EntityKind<Scope>({ type: ApiScope, noun: 'API scope', ...BY_NAME });

export const IDENTITY_RESOURCE = new EntityKind<Scope>({
  type: IdentityResource,
  noun: 'identity resource',
  ...BY_NAME,
});

export const API_RESOURCE = new EntityKind({ type: ApiResource, noun: 'API resource', ...BY_NAME });

function defaultEntry(name: string): Draft<CatalogEntry> {
  return {
    id: newId(),
    name,
    displayName: null,
    description: null,
    isEnabled: true,
    showInDiscoveryDocument: true,
    userClaims: [],
  };
}

export function defaultScope(name: string): Draft<Scope> {
  return { ...defaultEntry(name), isRequired: false, isEmphasize: false };
}

export function defaultApiResource(name: string): Draft<ApiResource> {
  return {
    ...defaultEntry(name),
    scopes: [],
    requireResourceIndicator: false,
    allowedAccessTokenSigningAlgorithms: [],
    secrets: [],
  };
}
