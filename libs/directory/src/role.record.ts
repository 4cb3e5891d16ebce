import { Prop, Schema } from '@nestjs/mongoose';
import { EntityKind, foldCase } from '#libs/entities';
import { ConfigurationRecord } from '#libs/storage';

@Schema({ collection: 'roles' })
export class Role extends ConfigurationRecord {
  @Prop({ type: String }) readonly name!: string;
  @Prop({ type: String, unique: true }) readonly foldedName!: string;
}

export const ROLE = new EntityKind({
  type: Role,
  noun: 'role',
  nameField: 'foldedName',
  ignoresCase: true,
  searchFields: ['name'],
  clashCode: 'invalid_input',
});

export function roleNamed(name: string): Pick<Role, 'name' | 'foldedName'> {
  return { name, foldedName: foldCase(name) };
}
