import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { MINUTE } from '#libs/clock';
import { errorBodyOf, KIB, reportFailure } from '#libs/http-transport';
import type { Platform } from './app.module.js';

const MAX_HEADER_BYTES = 64 * KIB;

/** @param started Requests that come before it resolves wait for it. */
export function createHttpAdapter(
  { settings, log }: Platform,
  started: Promise<void>,
): FastifyAdapter {
  const { pathPrefix } = settings.authority;
  const adapter = new FastifyAdapter({
    http: { maxHeaderSize: MAX_HEADER_BYTES, headersTimeout: MINUTE },
    routerOptions: {
      caseSensitive: false,
      ignoreTrailingSlash: true,
      maxParamLength: MAX_HEADER_BYTES,
    },
    rewriteUrl: ({ url = '/' }) => withoutPrefix(url, pathPrefix),
    frameworkErrors(error: FastifyError, _: FastifyRequest, reply: FastifyReply) {
      void reply.send(errorBodyOf(reportFailure(error, reply, log)));
    },
  });

  const http = adapter.getInstance();
  // Routes read their own bodies (see `readBody`), so Fastify is told that there are none.
  const bodiless = { hasBody: false, overrideExisting: true };
  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'])
    http.addHttpMethod(method, bodiless);

  let isStarted = false;
  void started.then(() => (isStarted = true));
  http.addHook('onRequest', (_, reply, done) => {
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
    if (isStarted) done();
    else void started.then(() => done());
  });
  return adapter;
}

/** A proxy may strip the authority's path or pass it on. RFC 8414 and 9728 put it after `.well-known/<name>`. */
function withoutPrefix(url: string, prefix: string): string {
  if (prefix === '') return url;
  const wellKnown = /^\/\.well-known\/[^/?]+/.exec(url)?.[0] ?? '';
  const rest = url.slice(wellKnown.length + prefix.length);
  if (!url.startsWith(prefix, wellKnown.length) || !/^($|[/?])/.test(rest)) return url;
  const path = wellKnown + rest;
  return path.startsWith('/') ? path : `/${path}`;
}
