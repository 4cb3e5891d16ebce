import { Alert, Stack } from '@mantine/core';
import type { ClientView } from '#admin-api';
import { Secrets } from '../secrets/secrets';

export function ClientSecrets({ client }: { client: ClientView }) {
  const hasKeys = client.jwks !== null || client.jwksUri !== null;
  const isPublic = !client.requireClientSecret && !hasKeys && client.trustedIssuers.length === 0;
  return (
    <Stack>
      {isPublic && (
        <Alert color="orange" role="note">
          This client is public, so its secrets are not checked. To have them checked, turn on
          “Require authentication” under Settings.
        </Alert>
      )}
      <Secrets owner={{ kind: 'client', id: client.rtId }} />
    </Stack>
  );
}
