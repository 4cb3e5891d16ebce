import { type Stop, UserAgent } from './user-agent.js';

/** A browser behind a balancer: what it asks of the authority goes to whichever process is chosen. */
export class RoutedAgent extends UserAgent {
  constructor(
    private readonly authority: string,
    public choose: () => { url: string },
  ) {
    super();
  }

  override async open(address: string | URL, init?: RequestInit): Promise<Stop> {
    const { pathname, search } = new URL(address);
    const stop = await super.open(this.choose().url + pathname + search, init);
    const leadsBack = stop.headers.has('location') && stop.url.origin === this.authority;
    return leadsBack ? this.open(stop.url) : stop;
  }
}
