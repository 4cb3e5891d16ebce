import type { Draft } from '#libs/storage';
import type { Place } from '#libs/yaml-reader';
import type { AppliedEntity } from '../blueprint.records.js';
import type { Entity, Section, StoredEntity } from '../kinds.js';

/** A part of a blueprint that does not fit the tenant. The plan leaves that part out. */
export interface Problem {
  readonly place: Place;
  readonly text: string;
}

/** What an apply does about one entity. */
export interface Step {
  readonly section: Section;
  readonly name: string;
  /** Missing if the entity does not exist before, or afterwards. */
  readonly before?: StoredEntity | undefined;
  readonly after?: Entity | undefined;
  /** The blueprint's record of the entity, likewise. */
  readonly recordBefore?: AppliedEntity | undefined;
  readonly recordAfter?: Draft<AppliedEntity> | undefined;
  /** The entity as it would be had no operator touched it. */
  readonly pristine?: Entity | undefined;
  /** The fields in which the blueprint overrules an operator. */
  readonly conflicts?: readonly string[];
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly problems: readonly Problem[];
}
