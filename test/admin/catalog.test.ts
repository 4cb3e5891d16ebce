import { useService } from '../support/service.js';
import { ENGINES } from '../support/store.js';

describe.each(ENGINES)('scopes and resources on %s', (engine) => {
  const service = useService(engine);

  it('seeds every tenant with the default clients, scopes and resources', async () => {
    for (const admin of [service.admin(), (await service.newTenant()).admin]) {
      const names = async (path: string) =>
        (await admin.get(path)).map((one) => one.name ?? one.clientId);
      expect(await names('clients')).toEqual(
        expect.arrayContaining([
          'octo-cli',
          'octo-idenityServices-swagger',
          'octo-data-refinery-studio',
        ]),
      );
      expect(await names('apiScopes')).toEqual(
        expect.arrayContaining(['octo_api', 'octo_api.read_only']),
      );
      expect(await names('identityResources')).toEqual(
        expect.arrayContaining(['openid', 'profile', 'email', 'role']),
      );
      expect((await admin.get('apiResources/octoAPI')).scopes).toEqual(
        expect.arrayContaining(['octo_api', 'octo_api.read_only']),
      );
    }
  });

  it.each(['apiScopes', 'identityResources', 'apiResources'])(
    'creates, updates partly and deletes %s',
    async (path) => {
      const { admin } = await service.newTenant();
      const name = 'https://api.test/read';
      const one = `${path}/${encodeURIComponent(name)}`;
      const created = await admin.post(path, { name, description: 'Kept', userClaims: ['email'] });
      expect(created).toMatchObject({ isEnabled: true, showInDiscoveryDocument: true });
      expect((await admin.send('POST', path, { name })).status).toBe(409);
      expect(await admin.put(one, { displayName: 'New' })).toEqual({
        ...created,
        displayName: 'New',
      });
      expect(await admin.put(one, created)).toEqual({ ...created, displayName: 'New' });
      await admin.delete(one);
      expect((await admin.send('GET', one)).status).toBe(404);
    },
  );

  it('keeps a resource enabled, with its scopes and its name', async () => {
    const { admin } = await service.newTenant();
    await admin.post('apiResources', { name: 'myAPI', scopes: ['myAPI.read'] });
    expect(
      await admin.put('apiResources/myAPI', { name: 'myAPI', displayName: 'X' }),
    ).toMatchObject({
      isEnabled: true,
      scopes: ['myAPI.read'],
    });
    expect(
      (await admin.send('PUT', 'apiResources/myAPI', { name: 'other' })).body.message,
    ).toContain('cannot be changed');
  });

  it.each([
    ['openid', 409, 'identity resource'],
    ['offline_access', 400, 'refresh token'],
    ['two words', 400, 'no space'],
  ])('refuses an API scope named %j', async (name, statusCode, hint) => {
    const { body } = await service.admin().send('POST', 'apiScopes', { name });
    expect(body).toMatchObject({ statusCode, message: expect.stringContaining(hint) });
  });
});
