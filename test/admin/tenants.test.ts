import { Client } from '#libs/client-store';
import { LooseGenerations, TenantRegistry } from '#libs/tenants';
import { useService } from '../support/service.js';
import { ENGINES } from '../support/store.js';

describe.each(ENGINES)('tenants on %s', (engine) => {
  const service = useService(engine);

  it('creates a tenant once, under its id in lower case', async () => {
    const admin = service.admin();
    const create = () => admin.send('POST', 'tenants?childTenantId=Acme&databaseName=acme');
    const answers = await Promise.all([create(), create(), create()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(await admin.get('tenants')).toMatchObject([{ tenantId: 'acme' }]);
    expect(await admin.get('tenants?take=5')).toMatchObject({
      totalCount: 1,
      list: [{ tenantId: 'acme' }],
    });
    expect(await service.admin('ACME').get('clients')).toHaveLength(5);
  });

  it.each(['connect', 'V1', 'studio', 'a/b', '.well-known', 'x'.repeat(64), '\u212Aelvin'])(
    'refuses the id %j',
    async (id) => {
      const { body } = await service
        .admin()
        .send('POST', `tenants?childTenantId=${encodeURIComponent(id)}`);
      expect(body).toMatchObject({ statusCode: 400, details: [{ code: 'childTenantId' }] });
    },
  );

  it('does not delete the system tenant, or one that does not exist', async () => {
    const remove = async (id: string) =>
      (await service.admin().send('DELETE', `tenants?childTenantId=${id}`)).status;
    expect([await remove('OctoSystem'), await remove('nowhere')]).toEqual([400, 404]);
  });

  it('lets no old token or record into a tenant that is created again', async () => {
    const { id, admin } = await service.newTenant();
    const old = await service.newMachine(id, { id: 'svc', roles: ['UserManagement'] });
    const token = await old.token();
    await service.admin().delete(`tenants?childTenantId=${id}`);
    expect((await admin.send('GET', 'clients')).body.message).toBe(`There is no tenant '${id}'.`);

    await service.newTenant(id);
    expect((await old.requestToken()).body.error).toBe('invalid_client');
    await service.newMachine(id, { id: 'svc', roles: ['UserManagement'] });
    expect((await service.admin(id, token).send('GET', 'clients')).body.message).toContain(
      'deleted or restored',
    );
  });

  it("sweeps away a deleted tenant's records, and no other's", async () => {
    const [kept, deleted] = [await service.newTenant(), await service.newTenant()];
    const handles = [await service.tenant(kept.id), await service.tenant(deleted.id)];
    await service.admin().delete(`tenants?childTenantId=${deleted.id}`);
    service.clock.advance(61_000);
    await service.server.app.get(LooseGenerations).sweep();
    expect(await Promise.all(handles.map((tenant) => tenant.records(Client).count()))).toEqual([
      5, 0,
    ]);
  });

  it.each([
    ['ends', () => undefined, 'The work stalled'],
    ['fails', () => Promise.reject(new Error('Unplugged')), 'Unplugged'],
  ])(
    'sweeps what a stalled restore writes after the sweep, before it %s',
    async (_, end, message) => {
      const sweepLater = () => {
        service.clock.advance(61_000);
        return service.server.app.get(LooseGenerations).sweep();
      };
      const [client] = await (await service.tenant('octosystem')).records(Client).all();
      let clients;
      const fill = async (tenant) => {
        await sweepLater();
        clients = tenant.records(Client);
        await clients.insert(client);
        await end();
      };
      const stalled = { tenantId: 'stalled', seededEpoch: 1, replace: false, fill };
      await expect(service.server.app.get(TenantRegistry).install(stalled)).rejects.toThrow(
        message,
      );
      await sweepLater();
      expect(await clients.count()).toBe(0);
    },
  );
});
