import { describeWith } from '../support/store.js';
import { userTokens } from '../support/sign-in.js';
import {
  button,
  choose,
  expectText,
  field,
  heading,
  openTab,
  PASSWORD,
  save,
  section,
  submitDialog,
  useStudio,
} from './studio.js';

describeWith('chromium')('the catalog and the directory in the Studio', () => {
  const { service, open } = useStudio();

  it('creates, renames and deletes a record of each kind that can be renamed', async () => {
    const { id, admin } = await service.newTenant();
    const page = await open(`${id}/clients`);
    for (const [collection, title, noun, label] of [
      ['apiScopes', 'API scopes', 'API scope', 'Name'],
      ['identityResources', 'Identity resources', 'identity resource', 'Name'],
      ['roles', 'Roles', 'role', 'Name'],
      ['groups', 'Groups', 'group', 'Name'],
      ['users', 'Users', 'user', 'User name'],
    ] as const) {
      await page.getByRole('navigation').getByRole('link', { name: title }).click();
      await button(page, `New ${noun}`).click();
      await field(page.getByRole('dialog'), label).fill('first');
      await submitDialog(page, 'Create');
      await openTab(page, 'Settings');
      await field(page, label).fill('second');
      await save(page);
      await heading(page, 'second').waitFor();
      expect((await admin.send('GET', `${collection}/second`)).status).toBe(200);

      await button(page, 'Delete').click();
      await submitDialog(page, `Delete ${noun}`);
      await heading(page, title).waitFor();
      expect((await admin.send('GET', `${collection}/second`)).status).toBe(404);
    }
  });

  it('creates an API resource, and sets its scopes, indicator and secret', async () => {
    const { id, admin } = await service.newTenant();
    const page = await open(`${id}/apiResources`);
    await button(page, 'New API resource').click();
    await field(page, 'Name').fill('https://api.test/v1');
    await submitDialog(page, 'Create');
    await page.goto(
      `${service.url}/studio/${id}/apiResources/${encodeURIComponent('https://api.test/v1')}`,
    );
    await page.getByRole('combobox', { name: 'Scopes' }).fill('reports.read');
    await page.keyboard.press('Enter');
    await page.keyboard.press('Escape');
    await page.getByRole('switch', { name: 'Require a resource indicator' }).check();
    await save(page);
    const [resource] = await admin.get('apiResources?filter=api.test');
    expect(resource).toMatchObject({ scopes: ['reports.read'], requireResourceIndicator: true });

    await openTab(page, 'Secrets');
    await button(page, 'New secret').click();
    await button(page, 'Generate').click();
    await submitDialog(page, 'Done');
    await page.getByRole('button', { name: /^Actions for/ }).click();
    await page.getByRole('menuitem', { name: 'Edit' }).click();
    await field(page, 'Description').fill('Introspection');
    await submitDialog(page, 'Save');
    expect(await admin.get(`apiSecrets/apiResource/${resource.rtId}`)).toMatchObject([
      { description: 'Introspection', expirationDate: null },
    ]);
  });

  it("manages a group's members, and a user's roles, password and token", async () => {
    const { id, issuer, admin } = await service.newTenant();
    await admin.post('users', { name: 'analyst' });
    await admin.post('groups', { groupName: 'Staff', roleIds: ['DashboardViewer'] });
    const page = await open(`${id}/groups/Staff`);
    await choose(page, 'Add a group to Nested groups', 'Staff');
    await expectText(page.getByRole('alert'), /Staff/);
    await choose(page, 'Add a user to Users', 'analyst');
    await section(page, 'Users').getByRole('link', { name: 'analyst' }).click();

    await button(page, 'Set password').click();
    await field(page, 'New password').fill(PASSWORD);
    await submitDialog(page, 'Set');
    await openTab(page, 'Roles and groups');
    await choose(page, 'Add a role to Roles', 'Development');
    await expectText(page.getByRole('group', { name: 'Roles of analyst' }), /^Development$/);
    await button(page, 'Remove Development').click();
    await section(page, 'Roles').getByText('No roles.').waitFor();

    await openTab(page, 'Token preview');
    await choose(page, 'Client', 'octo-cli');
    const claims = page.getByRole('group', { name: 'Claims' });
    await expectText(claims, /"role": \[\s+"DashboardViewer"\s+\]/);
    await page.getByText('email', { exact: true }).click();
    await expectText(claims, '"scope": "openid profile role octo_api"');
    expect(await userTokens(issuer, { name: 'analyst', password: PASSWORD })).toHaveProperty(
      'access_token',
    );
  });
});
