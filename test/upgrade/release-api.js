// Run at a release: adds the routes and fields of docs/openapi.json to released-api.json.
import { readFileSync, writeFileSync } from 'node:fs';
import { surfaceOf } from './api-surface.js';

const list = new URL('released-api.json', import.meta.url);
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

const released = read(list);
const current = surfaceOf(read(new URL('../../docs/openapi.json', import.meta.url)));
for (const [route, parts] of Object.entries(current)) {
  released[route] = [...new Set([...(released[route] ?? []), ...parts])];
}
const lines = Object.entries(released).map(
  ([route, parts]) => `  ${JSON.stringify(route)}: ${JSON.stringify(parts)}`,
);
writeFileSync(list, `{\n${lines.sort().join(',\n')}\n}\n`);
