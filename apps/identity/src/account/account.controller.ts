import { Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AuditLog, originOf } from '#libs/audit';
import { Clock, MINUTE } from '#libs/clock';
import {
  MAX_PASSWORD_LENGTH,
  passwordProblem,
  type User,
  Users,
  verifyPassword,
} from '#libs/directory';
import type { LiveSession } from '#libs/sessions';
import { BrowserSessions } from '../pages/browser-sessions.js';
import { readErrand } from '../pages/errand.js';
import { PageController } from '../pages/page-controller.js';
import type { Page } from '../pages/page.js';
import { Refusal, type Visit } from '../pages/visit.js';
import { Visits } from '../pages/visits.js';
import { accountPage, passwordPage } from './account-pages.js';
import { PasswordCheck } from './password-check.js';

/** For this long after a sign-in, a forced change does not ask for the old password again. */
const FRESH_SIGN_IN_MS = 10 * MINUTE;

/** What users do for themselves. */
@PageController(':tenantId')
export class AccountController {
  constructor(
    private readonly visits: Visits,
    private readonly sessions: BrowserSessions,
    private readonly passwords: PasswordCheck,
    private readonly users: Users,
    private readonly audit: AuditLog,
    private readonly clock: Clock,
  ) {}

  @Get('account')
  async account(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.toPage(reply);
    const session = await this.sessions.demand(visit, { next: 'account' });
    const hasNewPassword = visit.parameters.get('changed') !== undefined;
    if (session) visit.show(accountPage(visit, session.user, hasNewPassword));
  }

  @Get('password')
  async askForPassword(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.toPage(reply);
    const session = await this.sessionOf(visit);
    if (session) visit.show(this.passwordPage(visit, session));
  }

  @Post('password')
  async changePassword(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.toPage(reply);
    const session = await this.sessionOf(visit);
    if (!session) return;
    try {
      await this.rejectWrongPassword(visit, session);
      await this.setPassword(visit, session, await readNewPassword(visit, session.user));
      const { next, ...fields } = readErrand(visit.parameters);
      visit.goTo(next, next === 'account' ? { changed: 'password' } : fields);
    } catch (error) {
      visit.showRefusal(error, (problem) => this.passwordPage(visit, session, problem));
    }
  }

  private async sessionOf(visit: Visit): Promise<LiveSession | undefined> {
    const session = await this.sessions.find(visit);
    const errand = readErrand(visit.parameters);
    if (!session) visit.goTo('login', errand.next === 'account' ? { next: 'password' } : errand);
    return session;
  }

  private passwordPage(visit: Visit, session: LiveSession, problem?: string): Page {
    const target = visit.formTo('password', readErrand(visit.parameters));
    const asksForCurrent = this.asksForCurrent(session);
    return passwordPage({ target, user: session.user, asksForCurrent, problem });
  }

  private asksForCurrent({ user, signIn }: LiveSession): boolean {
    return !user.resetPasswordOnLogin || this.clock.now() - signIn.authTime > FRESH_SIGN_IN_MS;
  }

  private async rejectWrongPassword(visit: Visit, session: LiveSession): Promise<void> {
    if (!this.asksForCurrent(session)) return;
    const current = visit.parameters.get('password') ?? '';
    const proven = await this.passwords.userWith(visit, session.user.name, current);
    if (proven?.id !== session.user.id) throw new Refusal('The current password is wrong.');
  }

  /** The new password ends all sessions of the user, so this browser gets a new one. */
  private async setPassword(visit: Visit, session: LiveSession, password: string): Promise<void> {
    const { tenant, http } = visit;
    const user = await this.users.resetPassword(
      this.audit.recording(tenant, originOf('oauth', http, { tenant, user: session.user })),
      { userName: session.user.id, password },
      { resetPasswordOnLogin: false },
    );
    await this.sessions.start(visit, user, session);
  }
}

async function readNewPassword({ parameters }: Visit, user: User): Promise<string> {
  const password = parameters.get('new_password') ?? '';
  const problem =
    password.length > MAX_PASSWORD_LENGTH
      ? `must not have more than ${MAX_PASSWORD_LENGTH} characters.`
      : passwordProblem(password);
  if (problem) throw new Refusal(`The new password ${problem}`);
  if (password !== parameters.get('repeated_password')) {
    throw new Refusal('The two new passwords differ.');
  }
  if (await verifyPassword(user.passwordHash, password)) {
    throw new Refusal('The new password must differ from the current one.');
  }
  return password;
}
