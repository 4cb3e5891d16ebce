import { Prop, Schema } from '@nestjs/mongoose';
import { EntityKind, foldCase } from '#libs/entities';
import { ConfigurationRecord, type Draft, newId } from '#libs/storage';

@Schema({ collection: 'groups' })
export class Group extends ConfigurationRecord {
  @Prop({ type: String }) readonly groupName!: string;
  @Prop({ type: String, unique: true }) readonly foldedName!: string;
  @Prop({ type: String }) readonly groupDescription!: string | null;
  @Prop({ type: [String], index: true }) readonly roleIds!: readonly string[];
  /** The groups that this one is a member of, and whose roles its own members get. */
  @Prop({ type: [String], index: true }) readonly groupIds!: readonly string[];
}

export const GROUP = new EntityKind({
  type: Group,
  noun: 'group',
  nameField: 'foldedName',
  ignoresCase: true,
  searchFields: ['groupName'],
});

export function groupNamed(groupName: string): Pick<Group, 'groupName' | 'foldedName'> {
  return { groupName, foldedName: foldCase(groupName) };
}

export function defaultGroup(name: string): Draft<Group> {
  return { id: newId(), ...groupNamed(name), groupDescription: null, roleIds: [], groupIds: [] };
}
