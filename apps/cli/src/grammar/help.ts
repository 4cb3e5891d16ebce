import { aligned } from '../terminal/table.js';
import { bold, type Line } from '../terminal/text.js';
import { type Command, type CommandTable, GENERAL_FLAGS } from './command.js';
import type { Flag, Flags } from './flags.js';

const WIDTH = 100;

export function overview(table: CommandTable): Line[] {
  const commands = Object.values(table).flat();
  const nameWidth = Math.max(...commands.map(({ name }) => name.length));
  return [
    'Manages an octo-identity service.',
    ...section('Usage', [
      'octo-cli -c <command> [flags]',
      'octo-cli -c <command> --help',
      'octo-cli --version',
    ]),
    ...Object.entries(table).flatMap(([heading, members]) =>
      section(
        heading,
        members.map(({ name, summary }) => `${name.padEnd(nameWidth)}  ${summary}`),
      ),
    ),
    ...flagSection('Flags of every command', GENERAL_FLAGS),
    ...section('Examples', [
      'octo-cli -c LogIn',
      'octo-cli -c GetClients',
      'OCTO_CLI_CLIENT_ID=ci OCTO_CLI_CLIENT_SECRET=... octo-cli -c GetClients -tid acme',
    ]),
  ];
}

export function commandHelp(command: Command): Line[] {
  const { aliases = [], flags } = command;
  return [
    ...introduction(command),
    ...section('Usage', [
      usageOf(command),
      ...aliases.map((alias) => `The command is also called ${alias}.`),
    ]),
    ...flagSection('Flags', { ...flags, ...GENERAL_FLAGS }),
    ...section('Examples', examplesOf(command)),
  ];
}

export function examplesOf({ name, examples }: Command): string[] {
  return examples.map((example) => `octo-cli -c ${name} ${example}`.trim());
}

export function syntaxOf({ spellings, placeholder }: Flag<unknown>): string {
  return spellings.join(', ') + (placeholder ? ` <${placeholder}>` : '');
}

export function introduction({ summary, details }: Pick<Command, 'summary' | 'details'>): Line[] {
  return [summary, ...(details ? ['', ...wrap(details, WIDTH)] : [])];
}

export function flagSection(heading: string, flags: Flags): Line[] {
  const syntaxWidth = Math.max(...Object.values(flags).map((flag) => syntaxOf(flag).length));
  const rows = Object.values(flags).map((flag) => [
    [syntaxOf(flag)],
    wrap((flag.isRequired ? 'Required. ' : '') + flag.description, WIDTH - syntaxWidth - 4),
  ]);
  return section(heading, aligned(rows));
}

export function section(heading: string, lines: readonly Line[]): Line[] {
  return ['', bold(heading), ...lines.map((line) => ['  ', line].flat())];
}

function usageOf({ name, flags }: Command): string {
  const needed = Object.values(flags)
    .filter((flag) => flag.isRequired)
    .map((flag) => syntaxOf({ ...flag, spellings: flag.spellings.slice(0, 1) }));
  return ['octo-cli -c', name, ...needed, '[flags]'].join(' ');
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${Math.max(width, 30) - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}
