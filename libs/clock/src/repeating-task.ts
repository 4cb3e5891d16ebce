import { setTimeout as sleep } from 'node:timers/promises';

/** Background work that never overlaps itself, outlives its failures, and can be waited out. */
export class RepeatingTask {
  private readonly stopping = new AbortController();
  private running = Promise.resolve();

  constructor(
    private readonly pauseMs: number,
    private readonly work: (signal: AbortSignal) => Promise<unknown>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Runs the work now, and again after each pause. */
  start(): void {
    this.running = this.repeat(this.stopping.signal);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async repeat(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.work(signal).catch(this.onFailure);
      await sleep(this.pauseMs, undefined, { signal, ref: false }).catch(() => undefined);
    }
  }
}
