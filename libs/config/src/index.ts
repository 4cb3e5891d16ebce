export * from './authority.js';
export * from './load-settings.js';
export * from './package-files.js';
export * from './settings.js';
export { settingName } from './variables.js';
