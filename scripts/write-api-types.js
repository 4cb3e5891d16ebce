// Writes the types by which the Studio calls the admin API, from docs/openapi.json.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import openapiTypes, { astToString } from 'openapi-typescript';

process.chdir(join(import.meta.dirname, '..'));
const document = JSON.parse(readFileSync('docs/openapi.json', 'utf8'));

// The Studio's client has the tenant in its base URL, so the paths and parameters lose it.
for (const operation of Object.values(document.paths).flatMap(Object.values)) {
  operation.parameters = operation.parameters.filter(({ name }) => name !== 'tenantId');
}
const paths = Object.fromEntries(
  Object.entries(document.paths).map(([path, item]) => [path.replace('/{tenantId}/v1', ''), item]),
);

const types = await openapiTypes(
  { ...document, paths },
  { rootTypes: true, rootTypesNoSchemaPrefix: true, emptyObjectsUnknown: true },
);
mkdirSync('.generated', { recursive: true });
writeFileSync('.generated/admin-api.d.ts', astToString(types));
