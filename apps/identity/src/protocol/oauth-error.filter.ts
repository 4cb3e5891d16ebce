import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessDenied } from '#libs/access-guard';
import { OAuthError } from '#libs/errors';
import { reportFailure } from '#libs/http-transport';
import { Log } from '#libs/logging';
import { plainAscii } from '#libs/text';

/** Answers every error of a protocol endpoint as RFC 6749 section 5.2 says. */
@Catch()
export class OAuthErrorFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendOAuthError(error, host.switchToHttp().getResponse<FastifyReply>(), this.log);
  }
}

export function sendOAuthError(error: unknown, reply: FastifyReply, log: Log): void {
  const { status, message } = reportFailure(error, reply, log);
  const code = codeOf(error, status);
  if (code === 'invalid_client' && reply.request.headers.authorization !== undefined) {
    reply.header('www-authenticate', 'Basic realm="octo-identity", charset="UTF-8"');
  }
  void reply.send({ error: code, error_description: plainAscii(message) });
}

function codeOf(error: unknown, status: number): string {
  if (error instanceof OAuthError) return error.oauthCode;
  if (error instanceof AccessDenied) {
    if (error.reason === 'no_token') return 'invalid_request';
    return error.reason === 'denied' ? 'access_denied' : error.reason;
  }
  if (status === 429 || status === 503) return 'temporarily_unavailable';
  return status >= 500 ? 'server_error' : 'invalid_request';
}
