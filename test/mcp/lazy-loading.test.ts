import { useService } from '../support/service.js';
import { post } from './post.js';

const mockLoaded = jest.fn();
jest.mock('@modelcontextprotocol/sdk/types.js', () => {
  mockLoaded();
  return jest.requireActual('@modelcontextprotocol/sdk/types.js');
});

const service = useService('embedded');

it('loads the MCP SDK only once an admitted caller sends a message', async () => {
  const ping = (token: string) =>
    post(`${service.url}/mcp`, token, { jsonrpc: '2.0', id: 1, method: 'ping' });
  expect((await ping('unknown')).status).toBe(401);
  expect(mockLoaded).not.toHaveBeenCalled();
  expect((await ping(await service.admin().token())).body).toMatchObject({ id: 1, result: {} });
  expect(mockLoaded).toHaveBeenCalled();
});
