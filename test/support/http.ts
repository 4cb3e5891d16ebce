/** Sends a request, follows no redirect, and parses a JSON answer. */
export async function send(url: string, init: RequestInit = {}) {
  const response = await fetch(url, { redirect: 'manual', ...init });
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
  return {
    status: response.status,
    headers: response.headers,
    body: JSON.parse(isJson ? text : JSON.stringify(text)),
  };
}

export function postForm(
  url: string,
  fields: Record<string, string>,
  headers: Record<string, string> = {},
) {
  return send(url, { method: 'POST', headers, body: new URLSearchParams(fields) });
}

/** Raw, as `curl -u` sends it. */
export function basic(id: string, secret: string) {
  return { authorization: `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}` };
}

/** A caller of the admin API. `send` returns any answer; the other methods insist on success. */
export class Api {
  constructor(
    readonly base: string,
    readonly token: () => Promise<string> | string,
  ) {}

  async send(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    return send(`${this.base}/${path}`, {
      method,
      body: body === undefined ? undefined : JSON.stringify(body),
      headers: {
        authorization: `Bearer ${await this.token()}`,
        'content-type': 'application/json',
        ...headers,
      },
    });
  }

  get = (path: string) => this.succeed('GET', path);
  post = (path: string, body?: unknown) => this.succeed('POST', path, body);
  put = (path: string, body?: unknown) => this.succeed('PUT', path, body);
  patch = (path: string, body?: unknown) => this.succeed('PATCH', path, body);
  delete = (path: string) => this.succeed('DELETE', path);

  private async succeed(method: string, path: string, body?: unknown) {
    const answer = await this.send(method, path, body);
    if (answer.status < 300) return answer.body;
    throw new Error(`${method} ${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
  }
}
