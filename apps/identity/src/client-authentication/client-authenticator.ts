import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type ApiResource, findEnabledResource } from '#libs/api-catalog';
import { AuditLog, originOf } from '#libs/audit';
import { type Client, Clients, isConfidential } from '#libs/client-store';
import { OAuthError } from '#libs/errors';
import { type SecretOwner, Secrets } from '#libs/secrets';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import type { Door } from '../protocol/doors.js';
import type { Parameters } from '../protocol/parameters.js';
import { ClientAssertions } from './client-assertions.js';
import { type Credentials, readCredentials } from './credentials.js';
import { FailurePacing } from './failure-pacing.js';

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
    private readonly assertions: ClientAssertions,
    private readonly pacing: FailurePacing,
    private readonly audit: AuditLog,
  ) {}

  async authenticate(request: ProtocolRequest): Promise<Client> {
    const { door } = request;
    const credentials = readCredentials(request.http, request.parameters);
    const pair = await this.awaitTurn(request, credentials);
    let named: Client | undefined;
    try {
      for (const id of credentials.ids) {
        const client = await this.clients.findEnabled(door.tenant, id);
        named ??= client;
        if (client && (await this.isProven(door, client, credentials))) {
          this.pacing.succeeded(pair);
          return client;
        }
      }
      throw authenticationFailed(door.tenant);
    } catch (error) {
      if (error instanceof OAuthError) this.noteFailure(request, pair, named, error);
      throw error;
    }
  }

  /** The API resource that is calling, if it is one. If not, `authenticate` counts the failure. */
  async findResource(request: ProtocolRequest): Promise<ApiResource | undefined> {
    const { tenant } = request.door;
    const credentials = readCredentials(request.http, request.parameters);
    const pair = await this.awaitTurn(request, credentials);
    for (const id of credentials.ids) {
      const resource = await findEnabledResource(tenant, id);
      if (resource && this.holdsSecret(tenant, resource, credentials)) {
        this.pacing.succeeded(pair);
        return resource;
      }
    }
    return undefined;
  }

  private noteFailure(
    { http, door }: ProtocolRequest,
    pair: string,
    client: Client | undefined,
    error: OAuthError,
  ): void {
    this.audit.countFailure(door.tenant, originOf('oauth', http), {
      action: 'authenticationFailed',
      entityType: 'client',
      entity: client && { id: client.id, name: client.clientId },
      detail: error.message,
    });
    this.pacing.failed(pair);
  }

  /** @returns The pair of address and id under which the attempt counts. */
  private async awaitTurn(
    { http, door }: ProtocolRequest,
    { ids: [id = ''] }: Credentials,
  ): Promise<string> {
    const pair = `${door.tenant.generation} ${http.ip} ${id.slice(0, 200)}`;
    await this.pacing.awaitTurn(pair);
    return pair;
  }

  /** A public client only names itself. If it sends a secret anyway, that is not held against it. */
  private isProven(
    door: Door,
    client: Client,
    credentials: Credentials,
  ): boolean | Promise<boolean> {
    if (credentials.assertion) return this.assertions.verify(door, client, credentials.assertion);
    return !isConfidential(client) || this.holdsSecret(door.tenant, client, credentials);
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
