import fc from 'fast-check';
import {
  addApiUri,
  applyBase,
  applyOverlay,
  cleanOverlays,
  reconcileFamilies,
  releaseBase,
  removeUri,
  replaceApiUris,
  type UriEntry,
  type UriList,
  urisOf,
} from '#libs/uri-provenance';

/** One writer's turn, with the entries that it may remove, those it may take over, and its promise. */
interface Step {
  readonly label: string;
  run(list: UriList): UriList;
  owns(source: string): boolean;
  takesOver?(entry: UriEntry): boolean;
  promises(after: UriList, before: UriList): void;
}

// So few URIs that the writers collide all the time.
const uri = fc.constantFrom(
  ...['a', 'b', 'c', 'd', 'e', 'f'].map((host) => `https://${host}.test/`),
);
const uris = fc.array(uri, { maxLength: 5 });
const overlay = fc.constantFrom('dev', 'Dev', 'dev.2');
const family = fc.constantFrom('one', 'two');

const from = (list: UriList, source: string) => urisOf(list.filter((one) => one.source === source));
const expectAll = (list: UriList, wanted: string[]) =>
  expect(urisOf(list)).toEqual(expect.arrayContaining(wanted));

const bump = uris.map((declared): Step => ({
  label: `bump ${declared}`,
  run: (list) => applyBase(list, declared),
  owns: (source) => source === 'base',
  takesOver: (entry) => declared.includes(entry.uri),
  promises: (after) => expect(new Set(from(after, 'base'))).toEqual(new Set(declared)),
}));

const reconcile = fc
  .tuple(fc.array(family), fc.record({ one: uris, two: uris }))
  .map(([declared, members]): Step => ({
    label: `reconcile ${declared} ${JSON.stringify(members)}`,
    run: (list) => reconcileFamilies(list, declared, (name) => members[name]),
    owns: (source) => source.startsWith('family:'),
    promises(after, before) {
      for (const name of ['one', 'two'] as const) {
        const isWanted = declared.includes(name) || from(before, `family:${name}`).length > 0;
        if (isWanted) expectAll(after, members[name]);
        const allowed = isWanted ? members[name] : [];
        expect(allowed).toEqual(expect.arrayContaining(from(after, `family:${name}`)));
      }
    },
  }));

const edit = uris.map((sent): Step => ({
  label: `edit ${sent}`,
  run: (list) => replaceApiUris(list, sent),
  owns: (source) => source === 'api',
  promises(after) {
    expectAll(after, sent);
    expect(sent).toEqual(expect.arrayContaining(from(after, 'api')));
  },
}));

const add = uri.map((added): Step => ({
  label: `add ${added}`,
  run: (list) => addApiUri(list, added),
  owns: (source) => source === 'api',
  takesOver: (entry) => entry.uri === added && entry.source !== 'base',
  promises(after, before) {
    expect([...from(after, 'api'), ...from(after, 'base')]).toContain(added);
    expectAll(after, urisOf(before));
  },
}));

const apply = fc.tuple(overlay, uris).map(([name, given]): Step => ({
  label: `overlay ${name} ${given}`,
  run: (list) => applyOverlay(list, name, given),
  owns: (source) => source === `overlay:${name}`,
  promises(after, before) {
    expectAll(after, given);
    expect(after.slice(0, before.length)).toEqual(before);
  },
}));

const clean = fc.option(overlay, { nil: undefined }).map((name): Step => {
  const owns = (source: string) =>
    name === undefined ? source.startsWith('overlay:') : source === `overlay:${name}`;
  return {
    label: `clean ${name}`,
    run: (list) => cleanOverlays(list, name),
    owns,
    promises: (after) => expect(after.filter(({ source }) => owns(source))).toEqual([]),
  };
});

const history = fc.array(fc.oneof(bump, reconcile, edit, add, apply, clean), {
  maxLength: 25,
  size: 'max',
});

function afterEveryStep(check: (step: Step, before: UriList, after: UriList) => void) {
  const holds = fc.property(history, (steps) => {
    let list: UriList = [];
    for (const step of steps) {
      const after = step.run(Object.freeze(list));
      check(step, list, after);
      list = after;
    }
  });
  fc.assert(holds, { seed: 20_270_131, numRuns: 300 });
}

describe('any history of bumps, reconciles, edits, overlays and cleans', () => {
  it("leaves every other writer's entries, in their order, but for the two take-overs", () => {
    afterEveryStep((step, before, after) => {
      const isForeign = ({ source }: UriEntry) => !step.owns(source);
      const taken = before.filter((entry) => step.takesOver?.(entry));
      expect(after.filter(isForeign)).toEqual(
        before.filter((entry) => isForeign(entry) && !taken.includes(entry)),
      );
      expectAll(after, urisOf(taken));
    });
  });

  it('never has a URI twice', () => {
    afterEveryStep((_step, _before, after) => {
      expect(new Set(urisOf(after)).size).toBe(after.length);
    });
  });

  it('is not changed by repeating a step', () => {
    afterEveryStep((step, _before, after) => expect(step.run(after)).toEqual(after));
  });

  it('gives each writer what it asked for', () => {
    afterEveryStep((step, before, after) => step.promises(after, before));
  });

  it('lets an operator remove exactly the api and overlay entries', () => {
    afterEveryStep((_step, _before, list) => {
      for (const entry of list.slice(0, 1)) {
        const remove = () => removeUri(list, entry.uri);
        if (/^(api|overlay:)/.test(entry.source)) expect(remove()).toEqual(list.slice(1));
        else expect(remove).toThrow(`This URI has source ${entry.source}.`);
      }
    });
  });

  it('loses no URI when a blueprint releases the client', () => {
    afterEveryStep((_step, _before, list) => {
      const stillDeclared = from(list, 'base').slice(0, 1);
      const released = releaseBase(list, stillDeclared);
      expect(urisOf(released)).toEqual(urisOf(list));
      expect(from(released, 'base')).toEqual(stillDeclared);
    });
  });
});
