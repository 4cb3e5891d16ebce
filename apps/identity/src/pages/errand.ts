import type { Parameters } from '../protocol/parameters.js';

const DESTINATIONS = ['account', 'consent', 'device', 'password'] as const;

/**
 * What the user came for, carried through the sign-in and password pages. It names a page and holds
 * no URL, so it cannot be made to redirect elsewhere.
 */
export type Errand = Readonly<{
  next: (typeof DESTINATIONS)[number];
  /** A sealed authorization request. */
  request?: string | undefined;
  user_code?: string | undefined;
}>;

export function readErrand(parameters: Parameters): Errand {
  return {
    next: DESTINATIONS.find((page) => page === parameters.get('next')) ?? 'account',
    request: parameters.get('request'),
    user_code: parameters.get('user_code'),
  };
}
