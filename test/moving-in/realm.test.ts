import { cpSync, readFileSync, statSync } from 'node:fs';
import { decodeJwt } from 'jose';
import { calculatePKCECodeChallenge } from 'openid-client';
import { Secret } from 'otpauth';
import { packagePath } from '#libs/config';
import { failure, Operator } from '../cli/operator.js';
import { ASKS_FOR_CODE, nextCode } from '../second-factors/arrange.js';
import { CALLBACK, VERIFIER } from '../sign-in/arrange.js';
import { postForm } from '../support/http.js';
import { useService } from '../support/service.js';
import { describeSlow, ENGINES } from '../support/store.js';
import { UserAgent } from '../support/user-agent.js';

const FIXTURES = packagePath('test/moving-in/keycloak');
/** What Keycloak 26.4 itself has put into tokens for the exported realm. */
const { users, machines } = JSON.parse(readFileSync(`${FIXTURES}/tokens.json`, 'utf8'));
const BEN_SEED = Secret.fromUTF8('k8HqW2vXr5TnYb7ZcD3m').base32;

const RENAMED = {
  TenantManagement: 'acme:TenantManagement',
  'shop/admin': 'shop:admin',
  'wiki/admin': 'wiki:admin',
  'shop/refund': 'refund',
  '/TenantOwners': ['acme:TenantOwners'],
  '/sales/admins': ['sales', 'sales:admins'],
  '/docs/admins': ['docs', 'docs:admins'],
  '/sales': ['sales'],
};

function rolesIn({ realm_access, resource_access: { account, ...ofClients } = {} as never }) {
  const qualified = Object.entries<{ roles: string[] }>(ofClients).flatMap(([client, { roles }]) =>
    roles.map((role) => `${client}/${role}`),
  );
  return [...realm_access.roles, ...qualified].map((role) => RENAMED[role] ?? role).sort();
}

describeSlow('moving in from Keycloak', () => {
  describe.each(ENGINES)('on %s', (engine) => {
    const service = useService(engine);

    async function moveIn(source: string) {
      const { operator, id, issuer, admin } = await Operator.inNewTenant(service);
      cpSync(FIXTURES, operator.path('export'), { recursive: true });
      await operator.run(`octo-cli -c ConvertKeycloakRealm -f export/${source} -o acme`);
      await operator.run('octo-cli -c ApplyBlueprint -f acme');
      await operator.run('octo-cli -c ImportUsers -f acme/users.json');
      const request = new URLSearchParams({
        ...{ client_id: 'shop', response_type: 'code', redirect_uri: CALLBACK },
        ...{ scope: 'openid role groups', code_challenge_method: 'S256' },
        code_challenge: await calculatePKCECodeChallenge(VERIFIER),
      });
      async function signIn(name: string, password: string, seed?: string) {
        const agent = new UserAgent();
        const page = await agent.signIn(`${issuer}/connect/authorize?${request}`, {
          name,
          password,
        });
        return seed ? agent.submit(page, { code: nextCode(service, seed) }) : page;
      }
      async function claimsAfter({ query: { code } }) {
        const fields = { client_id: 'shop', redirect_uri: CALLBACK, code_verifier: VERIFIER, code };
        const answer = await postForm(`${issuer}/connect/token`, {
          grant_type: 'authorization_code',
          ...fields,
        });
        return decodeJwt(answer.body.id_token);
      }
      return { operator, id, admin, signIn, claimsAfter };
    }

    // The CLI reads the export, so one engine will do for its second form. Its hashes take seconds.
    it.each(engine === 'embedded' ? ['realm.json', 'folder'] : ['realm.json'])(
      'gives everyone what Keycloak gave, from its %s',
      async (source) => {
        const { id, signIn, claimsAfter } = await moveIn(source);
        for (const user of users) {
          const seed = user.username === 'ben' ? BEN_SEED : undefined;
          const claims = await claimsAfter(await signIn(user.username, user.password, seed));
          expect([claims.sub, (claims.role as string[]).sort(), claims.groups]).toEqual([
            user.sub,
            rolesIn(user),
            user.groups.flatMap((path: string) => RENAMED[path]),
          ]);
        }
        for (const machine of machines) {
          const claims = decodeJwt(await service.token(id, machine.clientId, machine.secret));
          expect((claims.role as string[]).sort()).toEqual(rolesIn(machine));
          expect(claims.aud).toBe(machine.clientId === 'billing' ? 'orders' : service.issuer(id));
        }
      },
    );

    it('takes a hand-written realm, keeps its secrets out of the files, and widens nothing', async () => {
      const { operator, admin, signIn, claimsAfter } = await moveIn('hand-written.json');
      const files = ['seed-data/entities.yaml', 'users.json', 'report.txt'];
      const written = files.map((file) => operator.read(`acme/${file}`)).join();
      expect(written).not.toMatch(/-from-keycloak|from:keycloak|pässword|[a-z]-password/);
      expect(statSync(operator.path('acme/users.json')).mode & 0o777).toBe(0o600);
      for (const words of [
        'preview.app.test/*',
        'implicit flow',
        "'saml'",
        "attribute 'role'",
        "user 'cleo'",
      ]) {
        expect(operator.read('acme/report.txt')).toContain(words);
      }
      expect(await admin.get('clients/shop')).toMatchObject({
        clientName: 'The ${shop}',
        redirectUris: [CALLBACK],
        allowedCorsOrigins: ['https://app.test', 'https://preview.app.test'],
        allowedGrantTypes: ['authorization_code'],
        accessTokenLifetime: 300,
      });
      expect((await admin.get('users/anna')).claims).toEqual({
        department: 'Sales',
        regions: ['north', 'west'],
      });
      expect((await claimsAfter(await signIn('anna', users[0].password))).role).not.toContain(
        'TenantManagement',
      );
      expect((await signIn('dirk', 'dirk-password')).title).toBe('Sign in');
      expect((await signIn('ben', 'ben-password')).title).toBe(ASKS_FOR_CODE);

      expect((await signIn('cleo', 'cleo-password')).text).toContain('administrator');
      await operator.run('octo-cli -c DeleteUserFactors -un cleo -y');
      expect((await signIn('cleo', 'cleo-password')).query).toHaveProperty('code');
    });
  });

  it('names the place where a file is not a realm', async () => {
    const operator = new Operator('http://127.0.0.1:1');
    operator.write('bad.json', '{"realm": "x", "users": [{"username": 7}]}');
    expect(await operator.try('octo-cli -c ConvertKeycloakRealm -f bad.json -o out')).toMatchObject(
      failure(251, 'bad.json is not a Keycloak realm. At users[0].username'),
    );
  });
});
