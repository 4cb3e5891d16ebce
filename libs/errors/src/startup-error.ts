/** Ends a start with its message alone: one line that names the cause and the mend. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
