import {
  type Client,
  CLIENT_ID_FIELD,
  ClientSettings,
  defaultClient,
  settleClient,
} from '#libs/client-store';
import { unique } from '#libs/entities';
import { invalidField } from '#libs/errors';
import { NestedList, parseInput, Text, TextList } from '#libs/fields';
import type { Document } from '#libs/mongodump-archive';
import type { Draft } from '#libs/storage';
import {
  forEachList,
  listEntryProblem,
  MAX_URI_LENGTH,
  MAX_URIS_IN_LIST,
  SOURCE_NAME,
  storedForm,
  URI_LIST_NAMES,
  type UriList,
  type UriListName,
  urisOf,
  type UriSource,
} from '#libs/uri-provenance';
import {
  DumpedSecret,
  ID,
  IDS,
  membershipsOf,
  rejectRepeats,
  SECRETS,
  secretsOf,
} from './stored-fields.js';

const ENTRIES = { description: 'URIs with their sources.', maxItems: MAX_URIS_IN_LIST };

class DumpedUriEntry {
  @Text({ description: 'As typed.', required: true, maxLength: MAX_URI_LENGTH })
  readonly uri!: string;

  @Text({
    description: 'Who owns it.',
    required: true,
    maxLength: MAX_URI_LENGTH,
    rule: sourceProblem,
  })
  readonly source!: UriSource;
}

/** Apart from `DumpedClient`, which inherits lists of plain URIs under the same names. */
class DumpedUriLists {
  @NestedList(DumpedUriEntry, ENTRIES) readonly redirectUris?: UriList;
  @NestedList(DumpedUriEntry, ENTRIES) readonly postLogoutRedirectUris?: UriList;
  @NestedList(DumpedUriEntry, ENTRIES) readonly allowedCorsOrigins?: UriList;
}

class DumpedClient extends ClientSettings {
  @Text(ID) readonly id!: string;
  @Text({ ...CLIENT_ID_FIELD, required: true }) readonly clientId!: string;
  @Text({ ...ID, required: false }) readonly stamp?: string;
  @NestedList(DumpedSecret, SECRETS) readonly secrets?: readonly DumpedSecret[];
  @TextList(IDS) readonly roleIds?: readonly string[];
  @TextList(IDS) readonly groupIds?: readonly string[];
}

export function readClient(document: Document): Draft<Client> {
  const { redirectUris, postLogoutRedirectUris, allowedCorsOrigins, ...others } = document;
  const lists = parseInput(DumpedUriLists, {
    redirectUris,
    postLogoutRedirectUris,
    allowedCorsOrigins,
  });
  const given = parseInput(DumpedClient, others);
  const misspelt = URI_LIST_NAMES.find((list) => list in given);
  if (misspelt) throw invalidField(misspelt, 'must be spelt in exactly this letter case.');
  const client = { ...defaultClient(given.clientId), ...given };
  return settleClient({
    ...client,
    ...forEachList((list) => checkedList(list, lists[list] ?? [])),
    ...membershipsOf(given),
    secrets: secretsOf(given),
    allowedGrantTypes: unique(client.allowedGrantTypes),
    allowedScopes: unique(client.allowedScopes),
  });
}

function checkedList(list: UriListName, entries: UriList): UriList {
  const checked = entries.map(({ uri, source }, index) => {
    const problem = listEntryProblem(list, uri);
    if (problem) throw invalidField(`${list}[${index}].uri`, problem);
    return { uri: storedForm(list, uri), source };
  });
  rejectRepeats(list, urisOf(checked));
  return checked;
}

function sourceProblem(source: string): string | undefined {
  const name = /^(?:overlay|family):(.*)$/.exec(source)?.[1];
  const isKnown = name === undefined ? ['base', 'api'].includes(source) : SOURCE_NAME.test(name);
  return isKnown ? undefined : 'must be base, api, overlay:<name> or family:<name>.';
}
