// `octo-identity/guard`: what users' own APIs may rely on.
export { AccessGuardModule, type AccessGuardOptions } from './access-guard.module.js';
export type { AccessRule } from './access-rule.js';
export { AllowAnonymous, Caller, Requires } from './decorators.js';
export type { Principal } from './principal.js';
export type { ReplayLedger } from './replay-ledger.js';
