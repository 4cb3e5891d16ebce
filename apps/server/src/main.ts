#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { packageVersion } from '#libs/config';
import { DomainError, messageOf, StartupError, systemCodeOf } from '#libs/errors';
import { resetAdmin, serve } from './commands.js';

const USAGE = `Usage:
  octo-identity                 Start the service.
  octo-identity reset-admin     Give the administrator a new password and the admin roles back.
      --restore-defaults        Also undo edits to the system tenant's default clients and scopes.
  octo-identity --version

Settings come from OCTO_IDENTITY__* variables and from .env in the current folder.`;

async function run(): Promise<void> {
  const flag = { type: 'boolean', default: false } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { help: { ...flag, short: 'h' }, version: flag, 'restore-defaults': flag },
  });
  const command = positionals.join(' ');
  if (values.help) console.log(USAGE);
  else if (values.version) console.log(packageVersion());
  else if (command === '') await serve();
  else if (command === 'reset-admin') await resetAdmin(values['restore-defaults']);
  else throw new StartupError(`There is no command '${command}'. See octo-identity --help.`);
}

run().catch((error: unknown) => {
  const isExplained =
    error instanceof StartupError ||
    error instanceof DomainError ||
    systemCodeOf(error)?.startsWith('ERR_PARSE_ARGS');
  console.error(isExplained ? `octo-identity: ${messageOf(error)}` : error);
  process.exit(1);
});
