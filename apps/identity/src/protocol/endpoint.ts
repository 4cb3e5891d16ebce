import { applyDecorators, Controller, UseFilters } from '@nestjs/common';
import { throughBothDoors } from './doors.js';
import { OAuthErrorFilter } from './oauth-error.filter.js';

/** A controller that programs call, through either door, and that fails with OAuth errors. */
export function Endpoint(path: string): ClassDecorator {
  return applyDecorators(Controller(throughBothDoors(path)), UseFilters(OAuthErrorFilter));
}
