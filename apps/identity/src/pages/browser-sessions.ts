import { Injectable } from '@nestjs/common';
import { toSeconds } from '#libs/clock';
import type { User } from '#libs/directory';
import { type LiveSession, type Participant, SESSION_IDLE_MS, Sessions } from '#libs/sessions';
import type { Errand } from './errand.js';
import type { Visit } from './visit.js';

/** Ties sessions to browsers, by one cookie for each tenant. */
@Injectable()
export class BrowserSessions {
  constructor(private readonly sessions: Sessions) {}

  async find(visit: Visit): Promise<LiveSession | undefined> {
    const key = visit.cookies.get(cookieOf(visit));
    return key === undefined ? undefined : this.sessions.resume(visit.tenant, key);
  }

  /** A session that is fit for use. Without one, the browser is sent to get one, and then back. */
  async demand(visit: Visit, errand: Errand): Promise<LiveSession | undefined> {
    const session = await this.find(visit);
    if (session && !session.user.resetPasswordOnLogin) return session;
    visit.goTo(session ? 'password' : 'login', errand);
    return undefined;
  }

  async start(visit: Visit, user: User, previous?: LiveSession): Promise<void> {
    this.keep(visit, await this.sessions.start(visit.tenant, user, previous));
  }

  /** Notes a client that is signed in through the session, and extends the cookie. */
  async join(visit: Visit, session: LiveSession, participant: Participant): Promise<void> {
    await this.sessions.join(visit.tenant, session, participant);
    const key = visit.cookies.get(cookieOf(visit));
    if (key !== undefined) this.keep(visit, key);
  }

  forget(visit: Visit): void {
    visit.cookies.remove(cookieOf(visit));
  }

  private keep(visit: Visit, key: string): void {
    visit.cookies.set(cookieOf(visit), key, toSeconds(SESSION_IDLE_MS));
  }
}

function cookieOf({ tenant }: Visit): string {
  return `session.${tenant.id}`;
}
