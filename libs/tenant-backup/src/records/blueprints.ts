import { type AppliedEntity, type InstalledBlueprint, SECTIONS } from '#libs/blueprint-seeder';
import { UriLists } from '#libs/client-store';
import { FreeObject, Integer, NestedList, nonEmptyLine, parseInput, Text } from '#libs/fields';
import type { Document } from '#libs/mongodump-archive';
import type { Draft } from '#libs/storage';
import {
  forEachList,
  MAX_URI_LENGTH,
  SOURCE_NAME,
  URI_LIST_NAMES,
  type UriListName,
} from '#libs/uri-provenance';
import { ID, INSTANT_RANGE } from './stored-fields.js';

const HOLDS: readonly AppliedEntity['hold'][] = ['created', 'adopted', 'extended'];

const LINE = { description: 'A name.', required: true, maxLength: 500, rule: nonEmptyLine };
const COUNT = { description: 'A count of applies.', required: true };

class DumpedInstallation {
  @Text(ID) readonly id!: string;
  @Text(LINE) readonly name!: string;
  @Text(LINE) readonly blueprintVersion!: string;
  @Text({ description: 'From its manifest.', maxLength: 10_000 }) readonly description?: string;
  @Text(LINE) readonly contentDigest!: string;
  @Text(LINE) readonly resolvedDigest!: string;
  @Integer(COUNT) readonly completedApplies!: number;
  @Integer({ description: 'When it was applied.', ...INSTANT_RANGE }) readonly appliedAt?: number;
}

class DumpedPlaceholder {
  @Text({ description: 'Where it stands.', required: true, oneOf: URI_LIST_NAMES })
  readonly list!: UriListName;

  @Text({
    description: 'The family that it asks for.',
    required: true,
    maxLength: MAX_URI_LENGTH,
    rule: (name) => (SOURCE_NAME.test(name) ? undefined : 'must be the name of a family.'),
  })
  readonly family!: string;
}

class DumpedAppliedEntity {
  @Text(ID) readonly id!: string;
  @Text(ID) readonly installationId!: string;
  @Text(LINE) readonly blueprintName!: string;
  @Text({ ...LINE, oneOf: SECTIONS }) readonly section!: AppliedEntity['section'];
  @Text(ID) readonly entityId!: string;
  @Text({ ...LINE, oneOf: HOLDS }) readonly hold!: AppliedEntity['hold'];
  @Integer(COUNT) readonly madeAfterApplies!: number;
  @Text(LINE) readonly name!: string;
  @Text({ ...ID, required: false }) readonly rtId?: string;

  @FreeObject({ description: 'What the blueprint declared.', required: true })
  readonly declared!: AppliedEntity['declared'];

  @NestedList(DumpedPlaceholder, { description: 'Its families.' })
  readonly placeholders?: readonly DumpedPlaceholder[];
}

export function readInstalledBlueprint(document: Document): Draft<InstalledBlueprint> {
  return { description: null, appliedAt: null, ...parseInput(DumpedInstallation, document) };
}

export function readAppliedEntity(document: Document): Draft<AppliedEntity> {
  const given = parseInput(DumpedAppliedEntity, document);
  // A later apply copies these into clients. All else that was declared is only compared with.
  parseInput(
    UriLists,
    forEachList((list) => given.declared[list]),
  );
  return { rtId: null, placeholders: [], ...given };
}
