import { Prop, Schema } from '@nestjs/mongoose';
import { EntityKind, foldCase } from '#libs/entities';
import { ConfigurationRecord } from '#libs/storage';
import type { Tenant } from '#libs/tenants';

@Schema({ collection: 'users' })
export class User extends ConfigurationRecord {
  @Prop({ type: String }) readonly name!: string;
  @Prop({ type: String, unique: true }) readonly foldedName!: string;
  @Prop({ type: String }) readonly email!: string | null;
  @Prop({ type: String, unique: true }) readonly foldedEmail!: string | null;
  @Prop({ type: Boolean }) readonly emailVerified!: boolean;
  @Prop({ type: String }) readonly firstName!: string | null;
  @Prop({ type: String }) readonly lastName!: string | null;
  @Prop({ type: Object }) readonly claims!: Readonly<Record<string, string>>;
  @Prop({ type: Boolean }) readonly isEnabled!: boolean;
  /** Null for a user who has no password yet, and so cannot sign in. */
  @Prop({ type: String }) readonly passwordHash!: string | null;
  @Prop({ type: Boolean }) readonly resetPasswordOnLogin!: boolean;
  /** Sessions and grants copy it and end when it changes: at a new password, and on disabling. */
  @Prop({ type: String }) readonly securityStamp!: string;
  /** Empty outside the system tenant. */
  @Prop({ type: [String], index: true }) readonly allowedTenants!: readonly string[];
  @Prop({ type: [String], index: true }) readonly roleIds!: readonly string[];
  @Prop({ type: [String], index: true }) readonly groupIds!: readonly string[];
}

class UserKind extends EntityKind<User> {
  /** A user goes by name and by e-mail address. */
  override async findByName(tenant: Tenant, name: string): Promise<User | undefined> {
    const byName = await super.findByName(tenant, name);
    return byName ?? tenant.records(User).findBy('foldedEmail', foldCase(name));
  }
}

export const USER: EntityKind<User> = new UserKind({
  type: User,
  noun: 'user',
  nameField: 'foldedName',
  ignoresCase: true,
  searchFields: ['name', 'email', 'firstName', 'lastName'],
  clashCode: 'invalid_input',
});
