import { Injectable } from '@nestjs/common';
import { AuditLog, originOf } from '#libs/audit';
import { USER, type User, verifyPassword } from '#libs/directory';
import { foldCase } from '#libs/entities';
import { GuessThrottle } from '#libs/throttle';
import type { Visit } from '../pages/visit.js';

/** Checks a password. An unknown or disabled user takes the same steps as a wrong password. */
@Injectable()
export class PasswordCheck {
  constructor(
    private readonly throttle: GuessThrottle,
    private readonly audit: AuditLog,
  ) {}

  /** @throws Throttled */
  userWith({ tenant, http }: Visit, name: string, password: string): Promise<User | undefined> {
    const guess = { address: http.ip, target: `password of ${foldCase(name)}` };
    return this.throttle.attempt(tenant, guess, async () => {
      const user = await USER.findByName(tenant, name);
      const isRight = await verifyPassword(user?.passwordHash ?? null, password);
      if (isRight && user?.isEnabled) return user;
      this.audit.countFailure(tenant, originOf('oauth', http), {
        action: 'signInFailed',
        entityType: 'user',
        entity: user && { id: user.id, name: user.name },
        detail: reasonFor(user),
      });
      return undefined;
    });
  }
}

function reasonFor(user: User | undefined): string {
  if (!user) return 'There is no such user.';
  return user.isEnabled ? 'The password is wrong.' : 'The user is disabled.';
}
