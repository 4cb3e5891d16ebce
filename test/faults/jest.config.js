import base from '../../jest.config.js';

const { globalSetup, globalTeardown, testTimeout, workerIdleMemoryLimit, ...suite } = base;
const project = { ...suite, rootDir: `${import.meta.dirname}/../..`, testPathIgnorePatterns: [] };

export default {
  globalSetup: `${import.meta.dirname}/global-setup.js`,
  globalTeardown: `${import.meta.dirname}/global-teardown.js`,
  testTimeout: 240_000,
  projects: [{ ...project, displayName: 'faults', roots: ['<rootDir>/test/faults'] }],
};
