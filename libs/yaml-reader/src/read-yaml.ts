import {
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
  YAMLException,
} from 'js-yaml';
import { printable, quote } from '#libs/text';
import { type Entry, fileError, type Place, type YamlNode } from './node.js';
import { isNull, itemsOf } from './values.js';

const MAX_DEPTH = 64;
const MAX_NODES = 2_000_000;
const MAX_CHARACTERS = 64 * 1024 * 1024;

/** Reads one YAML document, with aliases and merge keys resolved. Every node knows its line. */
export function readYaml(text: string, file: string): YamlNode {
  const source = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  return new TreeBuilder(source, file, eventsOf(source, file)).document();
}

function eventsOf(source: string, file: string): Event[] {
  try {
    // The parser's own limit only protects its stack: it does not see through aliases.
    return parseEvents(source, { maxDepth: 4 * MAX_DEPTH });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const place = { file, line: (error.mark?.line ?? 0) + 1 };
    if (error.reason.includes('maxDepth')) throw tooDeep(place);
    rejectNoBreakSpace(source, file);
    throw fileError(
      place,
      `This is not valid YAML: ${printable(error.reason)}. Check the indentation, and put values that hold { } [ ] : or # in quotes.`,
    );
  }
}

/** Text copied from a web page has these. Nobody can see them, and the parser blames another line. */
function rejectNoBreakSpace(source: string, file: string): void {
  const line = source.split('\n').findIndex((text) => /^[ -]*(\w+:)?\u00A0/.test(text)) + 1;
  if (line === 0) return;
  throw fileError({ file, line }, 'This line has a no-break space. Type a plain space there.');
}

function tooDeep(place: Place): Error {
  return fileError(place, `The file nests more than ${MAX_DEPTH} levels deep, which is the limit.`);
}

/** A node with its size once every alias within is written out. */
interface Measured {
  readonly node: YamlNode;
  readonly nodes: number;
  readonly characters: number;
  readonly depth: number;
}

class TreeBuilder {
  private readonly anchors = new Map<string, Measured>();
  private next = 0;
  private line = 1;
  private lineEnd: number;

  constructor(
    private readonly source: string,
    private readonly file: string,
    private readonly events: readonly Event[],
  ) {
    this.lineEnd = source.indexOf('\n');
  }

  document(): YamlNode {
    const roots = this.children()
      .map(({ node }) => node)
      .filter((node) => !isNull(node));
    const [root = { kind: 'scalar', text: '', isPlain: true, file: this.file, line: 1 }, second] =
      roots;
    if (second) throw fileError(second, 'A second YAML document begins here. Join the two.');
    return root;
  }

  /** The nodes up to the end of the collection that is open. */
  private children(): Measured[] {
    const children: Measured[] = [];
    for (let event; (event = this.events[this.next++]) && event.type !== EVENT_ID.POP;) {
      if (event.type === EVENT_ID.DOCUMENT) children.push(...this.children());
      else if (event.type === EVENT_ID.ALIAS) children.push(this.aliased(event));
      else {
        const child = event.type === EVENT_ID.SCALAR ? this.scalar(event) : this.collection(event);
        if (event.anchorStart >= 0) this.anchors.set(this.anchorOf(event), child);
        children.push(child);
      }
    }
    return children;
  }

  private scalar(event: ScalarEvent): Measured {
    const text = getScalarValue(this.source, event);
    const isPlain = event.style === SCALAR_STYLE.PLAIN && event.tagStart < 0;
    const node = { kind: 'scalar', text, isPlain, ...this.placeAt(event.valueStart) } as const;
    return { node, nodes: 1, characters: text.length, depth: 0 };
  }

  private collection(event: SequenceEvent | MappingEvent): Measured {
    const place = this.placeAt(event.start);
    const children = this.children();
    const size = { nodes: 1, characters: 0, depth: 1 };
    for (const child of children) {
      size.nodes += child.nodes;
      size.characters += child.characters;
      size.depth = Math.max(size.depth, child.depth + 1);
    }
    if (size.depth > MAX_DEPTH) throw tooDeep(place);
    if (size.nodes > MAX_NODES || size.characters > MAX_CHARACTERS) {
      throw fileError(
        place,
        'With its aliases written out, this passes the limit of 2 million nodes or 64 MiB of text. Split the file.',
      );
    }
    const items = children.map(({ node }) => node);
    return event.type === EVENT_ID.SEQUENCE
      ? { node: { kind: 'list', items, ...place }, ...size }
      : { node: { kind: 'mapping', entries: withMerges(pairsOf(items)), ...place }, ...size };
  }

  private aliased(event: { anchorStart: number; anchorEnd: number }): Measured {
    const name = this.anchorOf(event);
    const anchored = this.anchors.get(name);
    if (anchored) return anchored;
    throw fileError(
      this.placeAt(event.anchorStart),
      `No anchor ${quote(name)} ends above this alias. If the value begins with *, put it in quotes.`,
    );
  }

  private anchorOf({ anchorStart, anchorEnd }: { anchorStart: number; anchorEnd: number }): string {
    return this.source.slice(anchorStart, anchorEnd);
  }

  /** Events come in the order of the text, so the lines are counted once. */
  private placeAt(offset: number): Place {
    while (this.lineEnd !== -1 && this.lineEnd < offset) {
      this.line++;
      this.lineEnd = this.source.indexOf('\n', this.lineEnd + 1);
    }
    return { file: this.file, line: this.line };
  }
}

function pairsOf(items: readonly YamlNode[]): Entry[] {
  return items.flatMap((value, index) => {
    const key = index % 2 === 1 && items[index - 1];
    if (!key) return [];
    if (key.kind === 'scalar') return { key, value };
    throw fileError(key, 'A key must be text. If this is a {{placeholder}}, put it in quotes.');
  });
}

/** `<<: *anchor` supplies the keys that the mapping does not give itself. */
function withMerges(entries: Entry[]): Entry[] {
  const isMerge = ({ key }: Entry) => key.isPlain && key.text === '<<';
  if (!entries.some(isMerge)) return entries;
  const merged = entries.filter((entry) => !isMerge(entry));
  const given = new Set(merged.map(({ key }) => key.text.toLowerCase()));
  for (const source of entries.filter(isMerge).flatMap(({ value }) => itemsOf(value))) {
    if (source.kind !== 'mapping') throw fileError(source, '<< must be given a mapping.');
    for (const entry of source.entries) {
      const key = entry.key.text.toLowerCase();
      if (!given.has(key)) merged.push(entry);
      given.add(key);
    }
  }
  return merged;
}
