import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { DirectoryModule } from '#libs/directory';
import { ThrottleModule } from '#libs/throttle';
import { AuthorizeModule } from '../authorize/authorize.module.js';
import { PagesModule } from '../pages/pages.module.js';
import { SignOutModule } from '../sign-out/sign-out.module.js';
import { AccountController } from './account.controller.js';
import { LoginController } from './login.controller.js';
import { PasswordCheck } from './password-check.js';

@Module({
  imports: [
    AuditModule,
    AuthorizeModule,
    DirectoryModule,
    PagesModule,
    SignOutModule,
    ThrottleModule,
  ],
  controllers: [LoginController, AccountController],
  providers: [PasswordCheck],
})
export class AccountModule {}
