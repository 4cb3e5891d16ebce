import { Alert, List } from '@mantine/core';
import { TriangleAlertIcon } from 'lucide-react';

export function Warnings({ warnings }: { warnings: readonly string[] }) {
  if (warnings.length === 0) return null;
  return (
    <Alert color="orange" icon={<TriangleAlertIcon />} title="Warnings">
      <List size="sm">
        {warnings.map((warning, index) => (
          <List.Item key={index}>{warning}</List.Item>
        ))}
      </List>
    </Alert>
  );
}
