import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { serveSwagger } from '#apps/admin';
import { settingName } from '#libs/config';
import { messageOf, StartupError, systemCodeOf } from '#libs/errors';
import { KeyRotation } from '#libs/signing-keys';
import { type Administrator, SystemTenant, TenantSeeding } from '#libs/tenant-provisioning';
import { AppModule, type Platform } from './app.module.js';
import { createHttpAdapter } from './http-adapter.js';

/** One process of the service. */
export class Server {
  private constructor(
    readonly app: NestFastifyApplication,
    private readonly platform: Platform,
    private readonly admitRequests: () => void,
  ) {}

  /** Wires everything together. Nothing is read from the database or written to it yet. */
  static async create(platform: Platform): Promise<Server> {
    let admitRequests!: () => void;
    const started = new Promise<void>((resolve) => (admitRequests = resolve));
    const app = await NestFactory.create<NestFastifyApplication>(
      AppModule.on(platform),
      createHttpAdapter(platform, started),
      { abortOnError: false, bodyParser: false, logger: false },
    );
    const { modules, authority } = platform.settings;
    if (modules.includes('admin')) await serveSwagger(app, authority);
    return new Server(app, platform, admitRequests);
  }

  /** @returns The administrator, on the one start that creates the system tenant. */
  async start(): Promise<Administrator | undefined> {
    try {
      // The port comes first: a start that fails on it must not use up the one showing of the password.
      await this.listen();
      const administrator = await this.app.get(SystemTenant).ensure();
      await this.app.get(KeyRotation).start();
      this.app.get(TenantSeeding).startWalk();
      this.admitRequests();
      return administrator;
    } catch (error) {
      this.admitRequests();
      await this.stop();
      throw error;
    }
  }

  stop(): Promise<void> {
    return this.app.close();
  }

  private async listen(): Promise<void> {
    const { port, host } = this.platform.settings;
    await this.app.init();
    await this.app.listen(port, host).catch((cause: unknown) => {
      const hint =
        systemCodeOf(cause) === 'EADDRINUSE'
          ? `Port ${port} is taken. Stop what is using it, or set ${settingName('PORT')}.`
          : `Cannot listen (${messageOf(cause)}). Check ${settingName('HOST')} and ${settingName('PORT')}.`;
      throw new StartupError(hint, { cause });
    });
  }
}
