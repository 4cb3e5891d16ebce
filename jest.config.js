// Jest's ES module mode fails on Fastify's plug-ins, so tests run as CommonJS, and the packages
// that ship only ES modules are compiled along with them.
const esModulePackages = [
  '@nestjs',
  'content-disposition',
  'cookie',
  'file-type',
  'jose',
  'js-yaml',
  'oauth4webapi',
  'openid-client',
  'path-to-regexp',
];

// This one file of the driver calls import(), which Jest runs only once it is compiled away.
const compiled = [...esModulePackages.map((name) => `${name}/`), 'mongodb/lib/runtime_adapters'];

// Each file loads the service anew and ends before optimising pays, and the workers fill every core,
// so V8's own threads only get in the way. The workers inherit these flags.
process.execArgv.push('--no-opt', '--single-threaded-gc', '--max-semi-space-size=64');

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['<rootDir>/test/faults/'],
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  // The suites wait for servers much of the time, so they need not leave a core free.
  maxWorkers: '100%',
  testTimeout: 60_000,
  workerIdleMemoryLimit: '1GB',
  moduleNameMapper: {
    '^#(apps|libs)/([^/]+)$': '<rootDir>/$1/$2/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: {
    '\\.m?[tj]s$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: {
            legacyDecorator: true,
            decoratorMetadata: true,
            useDefineForClassFields: false,
          },
        },
        module: { type: 'commonjs' },
      },
    ],
  },
  transformIgnorePatterns: [`^(?!.*/node_modules/(${compiled.join('|')})).*/node_modules/`],
};
