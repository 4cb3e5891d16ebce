import { warn } from './output.js';

const OPENERS: Partial<Record<NodeJS.Platform, readonly [string, ...string[]]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** The address comes from a server, so only a web page is opened, and never through a shell. */
export async function openBrowser(address: string): Promise<void> {
  const url = URL.parse(address);
  if (!url || !/^https?:$/.test(url.protocol)) return;
  const { spawn } = await import('node:child_process');
  const { BROWSER } = process.env;
  const [program, ...words] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? ['xdg-open']);
  spawn(program, [...words, url.href], { stdio: 'ignore', detached: true })
    .on('error', () => warn('No browser could be started. Open the address yourself.'))
    .unref();
}
