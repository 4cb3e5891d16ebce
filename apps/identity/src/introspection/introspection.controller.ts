import { HttpCode, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { boundKeyOf, textsOf } from '#libs/access-guard';
import { isConfidential } from '#libs/client-store';
import { hasCode } from '#libs/errors';
import { AccessTokenInspector, type ActiveCaller } from '#libs/tokens';
import {
  authenticationFailed,
  ClientAuthenticator,
  type ProtocolRequest,
} from '../client-authentication/client-authenticator.js';
import { Doors } from '../protocol/doors.js';
import { Endpoint } from '../protocol/endpoint.js';
import { Parameters } from '../protocol/parameters.js';
import { presentedTenant } from '../protocol/presented-tenant.js';

const INACTIVE = { active: false };

/** RFC 7662. An API resource learns of the tokens meant for it, a client of its own. */
@Endpoint('connect/introspect')
export class IntrospectionController {
  constructor(
    private readonly doors: Doors,
    private readonly callers: ClientAuthenticator,
    private readonly inspector: AccessTokenInspector,
  ) {}

  @Post()
  @HttpCode(200)
  async introspect(@Req() http: FastifyRequest): Promise<object> {
    const parameters = await Parameters.ofForm(http);
    const token = parameters.require('token');
    const hints = { named: parameters.namedTenant, presented: presentedTenant(token) };
    const door = await this.doors.enter(http, hints);
    const mayKnow = await this.authenticate({ http, parameters, door });

    const bearer = await this.inspector.inspect(token).catch((error: unknown) => {
      if (!hasCode(error, 'unauthenticated')) throw error;
    });
    if (bearer?.tenantId !== door.tenant.id || !mayKnow(bearer)) return INACTIVE;
    return {
      ...bearer.claims,
      active: true,
      token_type: boundKeyOf(bearer.claims) === undefined ? 'Bearer' : 'DPoP',
      scope: bearer.scopes.join(' '),
      role: bearer.roles.length > 0 ? bearer.roles : undefined,
    };
  }

  /** @returns Which tokens the caller may know of (section 4). */
  private async authenticate(request: ProtocolRequest): Promise<(bearer: ActiveCaller) => boolean> {
    const resource = await this.callers.findResource(request);
    if (resource) return ({ claims }) => textsOf(claims.aud).includes(resource.name);
    const client = await this.callers.authenticate(request);
    if (!isConfidential(client)) throw authenticationFailed(request.door.tenant);
    return (bearer) => bearer.client.id === client.id;
  }
}
