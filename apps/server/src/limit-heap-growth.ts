import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with much memory, V8 lets the heap reach four times its live size before it collects.
 * The command has no say in how Node is started, so the factor is lowered from within.
 */
export function limitHeapGrowth(): void {
  setFlagsFromString('--heap-growing-percent=30');
}
