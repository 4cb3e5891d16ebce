import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import { EntityKind } from '#libs/entities';
import { Secret } from '#libs/secrets';
import { ConfigurationRecord, type Draft, newId } from '#libs/storage';
import type { UriList } from '#libs/uri-provenance';
import type { KeySet, TrustedIssuer } from './client-keys.js';

const URI_ENTRY = { uri: String, source: String };
const INDEXED_URI_ENTRY = { uri: { type: String, index: true }, source: String };

/** `ClientSettings` says what each field means. */
@Schema({ collection: 'clients' })
export class Client extends ConfigurationRecord {
  @Prop({ type: String, unique: true }) readonly clientId!: string;
  /**
   * What tokens, grants and consents know the client by. A blueprint can give a deleted client's id
   * again, but never its stamp, so nothing of the deleted one comes back.
   */
  @Prop({ type: String }) readonly stamp!: string;
  @Prop({ type: String }) readonly clientName!: string | null;
  @Prop({ type: String }) readonly clientUri!: string | null;
  @Prop({ type: Boolean }) readonly isEnabled!: boolean;
  @Prop({ type: Boolean }) readonly autoProvisionInChildTenants!: boolean;

  @Prop({ type: Boolean }) readonly requireClientSecret!: boolean;
  @Prop({ type: [SchemaFactory.createForClass(Secret)] }) readonly secrets!: readonly Secret[];
  @Prop({ type: Object }) readonly jwks!: KeySet | null;
  @Prop({ type: String }) readonly jwksUri!: string | null;
  @Prop({ type: [Object] }) readonly trustedIssuers!: readonly TrustedIssuer[];

  @Prop({ type: [String] }) readonly allowedGrantTypes!: readonly string[];
  @Prop({ type: [String] }) readonly allowedScopes!: readonly string[];
  @Prop({ type: Boolean }) readonly isOfflineAccessEnabled!: boolean;
  @Prop({ type: Boolean }) readonly requirePkce!: boolean;
  @Prop({ type: Boolean }) readonly requireConsent!: boolean;
  @Prop({ type: Boolean }) readonly requirePushedAuthorization!: boolean;
  @Prop({ type: Boolean }) readonly requireDPoP!: boolean;
  @Prop({ type: Boolean }) readonly alwaysIncludeUserClaimsInIdToken!: boolean;
  @Prop({ type: Number }) readonly accessTokenLifetime!: number;
  @Prop({ type: Number }) readonly identityTokenLifetime!: number;
  @Prop({ type: Number }) readonly refreshTokenLifetime!: number;

  @Prop({ type: [URI_ENTRY] }) readonly redirectUris!: UriList;
  @Prop({ type: [URI_ENTRY] }) readonly postLogoutRedirectUris!: UriList;
  @Prop({ type: [INDEXED_URI_ENTRY] }) readonly allowedCorsOrigins!: UriList;
  @Prop({ type: String }) readonly frontChannelLogoutUri!: string | null;
  @Prop({ type: Boolean }) readonly frontChannelLogoutSessionRequired!: boolean;
  @Prop({ type: String }) readonly backChannelLogoutUri!: string | null;
  @Prop({ type: Boolean }) readonly backChannelLogoutSessionRequired!: boolean;

  @Prop({ type: [String], index: true }) readonly roleIds!: readonly string[];
  @Prop({ type: [String], index: true }) readonly groupIds!: readonly string[];
}

export const CLIENT = new EntityKind({
  type: Client,
  noun: 'client',
  nameField: 'clientId',
  searchFields: ['clientId', 'clientName'],
});

/** Every new client may ask for these. It has no API scope until one is granted. */
export const DEFAULT_CLIENT_SCOPES: readonly string[] = ['openid', 'profile', 'email', 'role'];

export function defaultClient(clientId: string): Draft<Client> {
  return {
    id: newId(),
    clientId,
    stamp: newId(),
    clientName: null,
    clientUri: null,
    isEnabled: true,
    autoProvisionInChildTenants: false,
    requireClientSecret: false,
    secrets: [],
    jwks: null,
    jwksUri: null,
    trustedIssuers: [],
    allowedGrantTypes: [],
    allowedScopes: DEFAULT_CLIENT_SCOPES,
    isOfflineAccessEnabled: false,
    requirePkce: true,
    requireConsent: false,
    requirePushedAuthorization: false,
    requireDPoP: false,
    alwaysIncludeUserClaimsInIdToken: true,
    accessTokenLifetime: 3600,
    identityTokenLifetime: 300,
    refreshTokenLifetime: 2_592_000,
    redirectUris: [],
    postLogoutRedirectUris: [],
    allowedCorsOrigins: [],
    frontChannelLogoutUri: null,
    frontChannelLogoutSessionRequired: true,
    backChannelLogoutUri: null,
    backChannelLogoutSessionRequired: true,
    roleIds: [],
    groupIds: [],
  };
}
