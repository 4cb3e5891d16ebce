import { createParamDecorator, type CustomDecorator, SetMetadata } from '@nestjs/common';
import type { AccessRule } from './access-rule.js';
import type { Principal } from './principal.js';

export const ACCESS_RULE = 'octo-identity:access-rule';

/** What the guard leaves on a request that it has admitted. */
export interface Admission {
  caller: Principal;
  admittedTenantId: string;
}

/** Declares the rule of a route, or of a controller's routes. A route with no rule is denied. */
export function Requires(rule: AccessRule): CustomDecorator {
  return SetMetadata(ACCESS_RULE, rule);
}

/** Opens a route to everyone, with or without a token. */
export function AllowAnonymous(): CustomDecorator {
  return SetMetadata(ACCESS_RULE, 'anonymous');
}

/** Gives a handler the `Principal` that was admitted. */
export const Caller: () => ParameterDecorator = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<Admission>().caller,
);
