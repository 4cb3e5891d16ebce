/** For what is repeated at random. `.ci/run` sets `TEST_BRIEF`, to end within half an hour on two slow cores. */
export function extent<T>({ full, brief }: { full: T; brief: T }): T {
  return process.env.TEST_BRIEF ? brief : full;
}
