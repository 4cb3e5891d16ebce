import { join } from 'node:path';
import { defineConfig } from 'vite';

// Node takes a second to find and link the service's two thousand modules, and keeps much of each in
// memory. So the compiled entry point is replaced by a bundle, whose text stays readable in a stack trace.
const BUILT = join(import.meta.dirname, '../../dist/apps/server/src');

/** They have native parts, or, as Mongoose does, write to their own exports. */
const UNBUNDLED = ['libsql', '@node-rs/', 'mongoose', 'bson'];
/** Fastify loads these for a route with a schema, or for `inject`. The service has neither. */
const UNUSED = [
  '@fastify/ajv-compiler',
  '@fastify/fast-json-stringify-compiler',
  'light-my-request',
];
/** These are loaded at their first use, as they were installed. */
const ON_DEMAND = [
  '@modelcontextprotocol/',
  '@simplewebauthn/',
  'nodemailer',
  'openid-client',
  'pino-pretty',
  'swagger-ui-dist',
];

/** One character beyond Latin-1 would have V8 keep the whole text at two bytes each. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_, bundle) {
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(bundle))
      chunk.code &&= chunk.code.replace(/[\x80-\uffff]/g, escape);
  },
};

export default defineConfig({
  plugins: [asciiOnly],
  logLevel: 'warn',
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node20',
    outDir: BUILT,
    emptyOutDir: false,
    assetsDir: 'chunks',
    license: { fileName: 'chunks/licenses.md' },
    rolldownOptions: {
      input: join(BUILT, 'main.js'),
      external: (id) => [...UNBUNDLED, ...UNUSED, ...ON_DEMAND].some((name) => id.startsWith(name)),
      // Nest and the OpenAPI document go by the names of classes.
      output: { keepNames: true, comments: false },
    },
  },
});
