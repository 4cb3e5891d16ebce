import { setTimeout as sleep } from 'node:timers/promises';
import { send } from '../support/http.js';
import { describeWith } from '../support/store.js';
import { eventually } from '../support/waiting.js';
import { count, duration, report, timed } from './figures.js';
import { useRig } from './rig.js';

const STALENESS_BOUND_MS = 2000;

describeWith('mongod')('a MongoDB that does not answer', () => {
  const rig = useRig();

  it.each([
    ['killed', (member) => member.kill(), (member) => member.start()],
    [
      'frozen',
      (member) => member.process.kill('SIGSTOP'),
      (member) => member.process.kill('SIGCONT'),
    ],
  ])('because it was %s means 503, until it is back', async (how, stop, resume) => {
    const { set, store } = await rig.ownMongo(1);
    const service = await rig.process(store).start();
    const machine = await service.newMachine('octosystem');
    const api = service.admin('octosystem', await service.admin().token());
    const requests = [
      () => machine.requestToken(),
      () => api.send('GET', 'clients'),
      () => api.send('POST', 'roles', { name: `R${Math.random()}` }),
      () => send(`${service.url}/health/ready`),
    ];
    // Long enough for the cache to be in use.
    await sleep(1000);
    await machine.token();

    await stop(set.members[0]);
    const stoppedAt = performance.now();
    const pending = [];
    while (performance.now() - stoppedAt < 5000) {
      const sentAfter = performance.now() - stoppedAt;
      pending.push(...requests.map(async (request) => ({ sentAfter, ...(await timed(request)) })));
      await sleep(100);
    }
    const answers = await Promise.all(pending);
    const granted = answers.filter(({ result }) => result.status !== 503);
    const lastGrant = Math.max(0, ...granted.map(({ sentAfter }) => sentAfter));
    const slowest = Math.max(...answers.map(({ ms }) => ms));
    expect(granted.filter(({ result }) => !result.body.access_token)).toEqual([]);
    expect(lastGrant).toBeLessThan(STALENESS_BOUND_MS);
    expect(slowest).toBeLessThan(5000);
    expect((await send(`${service.url}/health/live`)).status).toBe(200);

    await resume(set.members[0]);
    const recovery = await timed(() =>
      eventually(async () => {
        for (const request of requests) expect((await request()).status).toBe(200);
      }),
    );
    await api.patch(`clients/${machine.id}`, { isEnabled: false });
    expect((await machine.requestToken()).status).toBe(401);
    report(
      `MongoDB ${how}, then back`,
      `${count(answers.length - granted.length)} answers of 503, in ${duration(slowest)} at most; no token from the cache after ${duration(lastGrant)}; serving ${duration(recovery.ms)} after its return`,
    );
  });
});
