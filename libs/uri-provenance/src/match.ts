import type { UriList } from './entry.js';

const LOOPBACK_WITH_PORT = /^(http:\/\/(?:127\.0\.0\.1|\[::1\])):(\d{1,5})([/?].*)?$/;

export function hasUri(list: UriList, uri: string): boolean {
  return list.some((entry) => entry.uri === uri);
}

/** RFC 8252 section 7.3: a native app that registered a loopback URI with no port may use any. */
export function hasUriOnAnyLoopbackPort(list: UriList, uri: string): boolean {
  const [, origin, port, rest = ''] = LOOPBACK_WITH_PORT.exec(uri) ?? [];
  return origin !== undefined && Number(port) <= 65535 && hasUri(list, origin + rest);
}
