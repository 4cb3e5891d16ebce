import { Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { PageController } from '../pages/page-controller.js';
import type { Visit } from '../pages/visit.js';
import { Visits } from '../pages/visits.js';
import { AuthorizationFlow } from './authorization-flow.js';
import { AuthorizationRequests, type ClientRequest } from './authorization-requests.js';

/** Where an authorization request goes on after the sign-in. */
@PageController(':tenantId/consent')
export class ConsentController {
  constructor(
    private readonly visits: Visits,
    private readonly requests: AuthorizationRequests,
    private readonly flow: AuthorizationFlow,
  ) {}

  @Get()
  async resume(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.toPage(reply);
    await this.flow.resume(visit, await this.requestOf(visit));
  }

  @Post()
  async decide(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.toPage(reply);
    await this.flow.decide(visit, await this.requestOf(visit));
  }

  private requestOf({ tenant, parameters }: Visit): Promise<ClientRequest> {
    return this.requests.open(tenant, parameters.require('request'));
  }
}
