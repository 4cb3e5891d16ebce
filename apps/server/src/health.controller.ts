import { Controller, Get } from '@nestjs/common';
import { Database } from '#libs/storage';

@Controller('health')
export class HealthController {
  constructor(private readonly database: Database) {}

  @Get('live')
  live() {
    return { status: 'live' };
  }

  @Get('ready')
  async ready() {
    await this.database.ping();
    return { status: 'ready' };
  }
}
