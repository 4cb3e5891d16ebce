import { FileInput, Text } from '@mantine/core';
import type { RestoreView } from '#admin-api';
import { bodyOf, systemApi } from '../api/admin-api';
import { CheckField, TextField } from '../forms/fields';
import { useForm } from '../forms/form';
import { ActionDialog, type Closable } from '../ui/dialog';
import { Time } from '../ui/time';
import { Warnings } from '../ui/warnings';
import { counted } from '../ui/wording';

/** @param tenantId The tenant to replace. Without it, the archive becomes a new one. */
export function RestoreDialog({ tenantId, onClose }: Closable & { tenantId?: string }) {
  const { values, field } = useForm({
    archive: null as File | null,
    childTenantId: tenantId ?? '',
    overwrite: false,
  });
  const { archive, ...query } = values;

  const restore = () =>
    bodyOf(
      systemApi.POST('/tenants/restore', {
        params: { query },
        headers: { 'content-type': 'application/gzip' },
        // OpenAPI calls a binary body a string. The file itself is sent, unread.
        body: '',
        bodySerializer: () => archive,
      }),
    );

  return (
    <ActionDialog
      title={tenantId ? `Restore ${tenantId}` : 'Restore as a new tenant'}
      submitLabel="Restore"
      isDestructive={query.overwrite}
      isReady={archive !== null && (!tenantId || query.overwrite)}
      action={restore}
      outcome={(result) => <Restored {...result} />}
      onClose={onClose}
    >
      <FileInput label="Archive" placeholder="Choose a backup" required {...field('archive')} />
      {tenantId ? (
        <CheckField
          label={`Replace all that ${tenantId} holds now`}
          description="Its users and clients must sign in again."
          {...field('overwrite')}
        />
      ) : (
        <TextField label="Tenant id" required {...field('childTenantId')} />
      )}
    </ActionDialog>
  );
}

function Restored({ tenantId, recordCount, sourceTenantId, dumpedAt, warnings }: RestoreView) {
  return (
    <>
      <Text size="sm">
        Restored {counted(recordCount, 'record')} into {tenantId}, from the backup of{' '}
        {sourceTenantId} made on <Time value={dumpedAt} isExact />.
      </Text>
      <Warnings warnings={warnings} />
    </>
  );
}
