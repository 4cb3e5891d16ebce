import { Injectable } from '@nestjs/common';
import { Client } from '#libs/client-store';
import { type EntityKind, excluding, including, type Target, unique } from '#libs/entities';
import { DomainError } from '#libs/errors';
import type { Tenant } from '#libs/tenants';
import { quote } from '#libs/text';
import type { NewScope, ScopePatch } from './catalog-inputs.js';
import {
  API_SCOPE,
  ApiResource,
  defaultScope,
  IDENTITY_RESOURCE,
  type Scope,
} from './catalog.records.js';

/** Changes to API scopes and identity resources, which share one space of names. */
@Injectable()
export class Scopes {
  async create(tenant: Tenant, kind: EntityKind<Scope>, input: NewScope): Promise<Scope> {
    await rejectTakenName(tenant, input.name);
    const userClaims = unique(input.userClaims ?? []);
    return kind.insert(tenant, { ...defaultScope(input.name), ...input, userClaims });
  }

  async update(
    tenant: Tenant,
    kind: EntityKind<Scope>,
    target: Target,
    patch: ScopePatch,
  ): Promise<Scope> {
    const { name: oldName } = await kind.require(tenant, target.key);
    const isRenamed = patch.name !== undefined && patch.name !== oldName;
    if (isRenamed) await rejectTakenName(tenant, patch.name);
    const updated = await kind.update(tenant, target, (scope) => ({
      ...scope,
      ...patch,
      userClaims: unique(patch.userClaims ?? scope.userClaims),
    }));
    // Until this is through, some holders lack the scope; none ever has more than before.
    if (isRenamed) {
      await rewriteGrants(tenant, oldName, (names) =>
        including(excluding(names, oldName), updated.name),
      );
    }
    return updated;
  }

  /** Its grants go with it, so that a later scope of the same name is not granted by accident. */
  async delete(tenant: Tenant, kind: EntityKind<Scope>, target: Target): Promise<void> {
    await kind.delete(tenant, target, ({ name }) =>
      rewriteGrants(tenant, name, (names) => excluding(names, name)),
    );
  }
}

async function rejectTakenName(tenant: Tenant, name: string): Promise<void> {
  for (const kind of [API_SCOPE, IDENTITY_RESOURCE]) {
    if (await kind.findByName(tenant, name)) {
      const hint = `An ${kind.noun} named ${quote(name)} already exists. Choose another name.`;
      throw new DomainError('conflict', hint);
    }
  }
}

/** Clients and API resources refer to a scope by its name. */
async function rewriteGrants(
  tenant: Tenant,
  scope: string,
  rewrite: (names: readonly string[]) => string[],
): Promise<void> {
  const rewritten = (names: readonly string[]) => (names.includes(scope) ? rewrite(names) : names);
  await tenant
    .records(Client)
    .updateAll({}, (client) => ({ ...client, allowedScopes: rewritten(client.allowedScopes) }));
  await tenant
    .records(ApiResource)
    .updateAll({}, (resource) => ({ ...resource, scopes: rewritten(resource.scopes) }));
}
