import { USER } from '#libs/directory';
import { useService } from '../support/service.js';
import { ENGINES } from '../support/store.js';

const ANALYST = { name: 'Analyst', email: 'analyst@example.test', password: 'Correct-Horse-7' };

describe.each(ENGINES)('users on %s', (engine) => {
  const service = useService(engine);

  it('finds a user by id, name or address, and keeps the password as Argon2id alone', async () => {
    const { id, admin } = await service.newTenant();
    const user = await admin.post('users', ANALYST);
    expect(user).toMatchObject({ name: 'Analyst', isEnabled: true, emailVerified: false });
    expect(JSON.stringify(user)).not.toMatch(/Horse|argon/);
    for (const key of [user.userId, 'ANALYST', 'Analyst@Example.test']) {
      expect(await admin.get(`users/${key}`)).toEqual(user);
    }
    expect((await USER.require(await service.tenant(id), 'analyst')).passwordHash).toMatch(
      /^\$argon2id\$/,
    );
  });

  it.each([
    [{ password: 'weak' }, 'password must have at least'],
    [{ email: 'not an address' }, 'email must be an e-mail address'],
    [{ name: 'TAKEN' }, 'name is already'],
    [{ name: 'taken@example.test' }, 'name is already'],
    [{ claims: { role: 'TenantManagement' } }, 'the service sets itself'],
    [{ allowedTenants: ['octosystem'] }, 'system-tenant users only'],
  ])('refuses %j and stores no user', async (fields, hint) => {
    const { admin } = await service.newTenant();
    await admin.post('users', { name: 'taken', email: 'taken@example.test' });
    const { body } = await admin.send('POST', 'users', { ...ANALYST, ...fields });
    expect(body).toMatchObject({ statusCode: 400, message: expect.stringContaining(hint) });
    expect(await admin.get('users')).toHaveLength(1);
  });

  it('withdraws the verification when the address changes', async () => {
    const { admin } = await service.newTenant();
    await admin.post('users', ANALYST);
    const verified = await admin.patch('users/analyst', { emailVerified: true });
    expect(await admin.put('users/analyst', verified)).toMatchObject({ emailVerified: true });
    expect(
      await admin.put('users/analyst', { ...verified, email: 'new@example.test' }),
    ).toMatchObject({
      emailVerified: false,
    });
  });

  it('takes a new password from the body, never from the query', async () => {
    const { admin } = await service.newTenant();
    await admin.post('users', ANALYST);
    const reset = { userName: 'analyst', password: 'Another-Horse-8' };
    const inQuery = await admin.send(
      'POST',
      `users/resetPassword?${String(new URLSearchParams(reset))}`,
    );
    expect(inQuery.body.message).toContain('send it in the body');
    expect((await admin.post('users/resetPassword', reset)).name).toBe('Analyst');
  });

  it('lets a system-tenant user be allowed into tenants for as long as they exist', async () => {
    const [admin, { id }] = [service.admin(), await service.newTenant()];
    expect(
      (await admin.post('users', { name: 'staff', allowedTenants: [id.toUpperCase()] }))
        .allowedTenants,
    ).toEqual([id]);
    expect(
      (await admin.send('PATCH', 'users/staff', { allowedTenants: ['nowhere'] })).body.message,
    ).toContain('no such tenant');
    await admin.delete(`tenants?childTenantId=${id}`);
    expect((await admin.get('users/staff')).allowedTenants).toEqual([]);
  });
});
