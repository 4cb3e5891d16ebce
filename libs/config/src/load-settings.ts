import { ConfigModule } from '@nestjs/config';
import { parse } from 'dotenv';
import { decodeText } from '#libs/text';
import { Settings } from './settings.js';
import { type Environment, Variables } from './variables.js';

export interface LoadedSettings {
  readonly settings: Settings;
  /** Variables that look like settings but are none. */
  readonly unknown: ReturnType<Variables['unknown']>;
}

/** Reads the environment over the `.env` file of the current folder. */
export async function loadSettings(): Promise<LoadedSettings> {
  const inherited = { ...process.env };
  await ConfigModule.forRoot({ parser: (file) => parse(decodeText(file, '.env')) });
  // Names ignore case, so the environment is laid over the file once more.
  return parseSettings(process.env, inherited);
}

export function parseSettings(...layers: Environment[]): LoadedSettings {
  const variables = new Variables(layers);
  return { settings: new Settings(variables), unknown: variables.unknown() };
}
