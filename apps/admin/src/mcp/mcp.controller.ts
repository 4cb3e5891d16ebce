import { All, Controller, MethodNotAllowedException, Param, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { originOf } from '#libs/audit';
import { DomainError } from '#libs/errors';
import { MIB } from '#libs/http-transport';
import { readJson } from '../routing/index.js';
import { ProtectedResource } from './protected-resource.js';
import { Toolbox } from './toolbox.js';

const MAX_MESSAGE_BYTES = 4 * MIB;

/** MCP over streamable HTTP. It keeps no sessions, so any replica answers any request. */
@Controller(['mcp', ':tenantId/mcp'])
@ApiExcludeController()
export class McpController {
  constructor(
    private readonly resource: ProtectedResource,
    private readonly toolbox: Toolbox,
  ) {}

  @All()
  async serve(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @Param('tenantId') pathTenantId?: string,
  ): Promise<void> {
    const caller = await this.resource.admit(request, pathTenantId);
    if (request.method !== 'POST') {
      reply.header('allow', 'POST');
      throw new MethodNotAllowedException('This MCP server has no sessions or streams. Use POST.');
    }
    const message = await readMessage(request);
    const context = { caller, pathTenantId, origin: originOf('mcp', request, caller) };
    // The SDK costs start time and memory, which a service that nobody asks for MCP should not pay.
    const { answer } = await import('./protocol.js');
    await reply.send(await answer(request.headers, message, this.toolbox, context));
  }
}

async function readMessage(request: FastifyRequest): Promise<unknown> {
  const message = await readJson(request, MAX_MESSAGE_BYTES);
  // MCP has dropped batches, and one that cancels its own request would never be answered.
  if (message !== undefined && !Array.isArray(message)) return message;
  throw new DomainError('invalid_input', 'The body must be one JSON-RPC message.');
}
