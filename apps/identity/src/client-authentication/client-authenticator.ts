import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type ApiResource, findEnabledResource } from '#libs/api-catalog';
import { type Client, Clients, isConfidential } from '#libs/client-store';
import { OAuthError } from '#libs/errors';
import { type SecretOwner, Secrets } from '#libs/secrets';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import type { Door } from '../protocol/doors.js';
import type { Parameters } from '../protocol/parameters.js';
import { type Credentials, readCredentials } from './credentials.js';

export interface ProtocolRequest {
  readonly http: FastifyRequest;
  readonly parameters: Parameters;
  readonly door: Door;
}

/** RFC 6749 section 2.3, for every endpoint that needs to know its caller. */
@Injectable()
export class ClientAuthenticator {
  constructor(
    private readonly clients: Clients,
    private readonly secrets: Secrets,
  ) {}

  /** A public client only names itself. If it sends a secret anyway, that is not held against it. */
  async authenticate({ http, parameters, door }: ProtocolRequest): Promise<Client> {
    const credentials = readCredentials(http, parameters);
    for (const id of credentials.ids) {
      const client = await this.clients.findEnabled(door.tenant, id);
      if (
        client &&
        (!isConfidential(client) || this.holdsSecret(door.tenant, client, credentials))
      ) {
        return client;
      }
    }
    throw authenticationFailed(door.tenant);
  }

  /** The API resource that is calling, if it is one. */
  async findResource({
    http,
    parameters,
    door,
  }: ProtocolRequest): Promise<ApiResource | undefined> {
    const credentials = readCredentials(http, parameters);
    for (const id of credentials.ids) {
      const resource = await findEnabledResource(door.tenant, id);
      if (resource && this.holdsSecret(door.tenant, resource, credentials)) return resource;
    }
    return undefined;
  }

  private holdsSecret(tenant: Tenant, owner: SecretOwner, { secrets }: Credentials): boolean {
    const verdict = this.secrets.verify(tenant, owner, secrets);
    if (verdict === 'expired') {
      throw new OAuthError('invalid_client', 'The secret has expired. Create a new one.');
    }
    return verdict === 'valid';
  }
}

/** One answer for all causes, so that it does not tell a stranger which clients exist. */
export function authenticationFailed(tenant: Tenant): OAuthError {
  return new OAuthError(
    'invalid_client',
    `Authentication failed in the tenant ${quote(tenant.id)}: the id is unknown or disabled, or the credentials are wrong or missing.`,
  );
}
