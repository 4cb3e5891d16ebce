import { PlusIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import { useNavigate } from 'react-router';
import { type Collection, createRecord, type NewRecordOf } from '../api/records';
import { useTenant } from '../api/tenant';
import { type Form, useForm } from '../forms/form';
import { linkTo } from '../shell/links';
import { ActionDialog, type Closable, DialogButton } from '../ui/dialog';
import { KINDS } from './kinds';

interface Props<C extends Collection, Values> {
  collection: C;
  initial: Values;
  fields: ComponentType<Form<Values>>;
}

/** Asks for the few fields that a record needs, creates it, and opens its page for the rest. */
export function CreateButton<C extends Collection, Values extends NewRecordOf<C>>(
  props: Props<C, Values>,
) {
  return (
    <DialogButton
      leftSection={<PlusIcon size={16} />}
      dialog={(dialog) => <CreateDialog {...props} {...dialog} />}
    >
      New {KINDS[props.collection].noun}
    </DialogButton>
  );
}

function CreateDialog<C extends Collection, Values extends NewRecordOf<C>>({
  collection,
  initial,
  fields: Fields,
  onClose,
}: Props<C, Values> & Closable) {
  const { noun, idOf } = KINDS[collection];
  const tenant = useTenant();
  const navigate = useNavigate();
  const form = useForm(initial);

  async function create() {
    const record = await createRecord(tenant.api, collection, form.values);
    await navigate(linkTo(tenant.id, collection, idOf(record)));
  }

  return (
    <ActionDialog title={`New ${noun}`} submitLabel="Create" action={create} onClose={onClose}>
      <Fields {...form} />
    </ActionDialog>
  );
}
