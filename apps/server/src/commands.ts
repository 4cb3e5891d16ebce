import { Clock } from '#libs/clock';
import { loadSettings, type Settings } from '#libs/config';
import { createLog } from '#libs/logging';
import { type Administrator, SystemTenant } from '#libs/tenant-provisioning';
import { SYSTEM_TENANT_ID } from '#libs/tenants';
import type { Platform } from './app.module.js';
import { Server } from './server.js';

export async function serve(): Promise<void> {
  const platform = await loadPlatform();
  const server = await Server.create(platform);
  const administrator = await server.start();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => void server.stop().finally(() => process.exit()));
  }
  print('octo-identity is ready.', [
    ...addresses(platform.settings),
    ...credentials(administrator),
  ]);
}

export async function resetAdmin(restoreDefaults: boolean): Promise<void> {
  const server = await Server.create(await loadPlatform());
  try {
    await server.app.init();
    const administrator = await server.app.get(SystemTenant).resetAdministrator(restoreDefaults);
    print('The administrator can sign in again.', credentials(administrator));
  } finally {
    await server.stop();
  }
}

async function loadPlatform(): Promise<Platform> {
  const { settings, unknown } = await loadSettings();
  const log = await createLog(settings.logLevel);
  for (const { name, nearest } of unknown) {
    log.warn({ setting: name, didYouMean: nearest }, 'Ignoring an unknown setting');
  }
  return { settings, log, clock: new Clock() };
}

type Row = readonly [label: string, value: string];

function addresses({ authority, modules }: Settings): Row[] {
  const issuers: Row[] = [
    ['Issuer', authority.issuer],
    ['Tenant issuers', `${authority.issuerOf('<tenant>')}, such as ${SYSTEM_TENANT_ID}`],
  ];
  const admin: Row[] = [['Swagger UI', `${authority.base}/swagger`]];
  return [
    ...(modules.includes('identity') ? issuers : []),
    ...(modules.includes('admin') ? admin : []),
  ];
}

function credentials(administrator: Administrator | undefined): Row[] {
  if (!administrator) return [];
  const { userName, generatedPassword } = administrator;
  const password = generatedPassword
    ? `${generatedPassword}  (shown only this once)`
    : 'as in the settings';
  return [
    ['Administrator', userName],
    ['Password', password],
  ];
}

/** To standard output, apart from the log, which never holds a password. */
function print(headline: string, rows: readonly Row[]): void {
  const lines = rows.map(([label, value]) => `  ${`${label}:`.padEnd(17)}${value}`);
  process.stdout.write(`${[headline, ...lines].join('\n')}\n`);
}
