import { Alert, List } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';

export function Warnings({ warnings }: { warnings: readonly string[] }) {
  if (warnings.length === 0) return null;
  return (
    <Alert color="orange" icon={<IconAlertTriangle />} title="Warnings">
      <List size="sm">
        {warnings.map((warning, index) => (
          <List.Item key={index}>{warning}</List.Item>
        ))}
      </List>
    </Alert>
  );
}
