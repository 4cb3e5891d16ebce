import { Button, Code, CopyButton, Group, Paper, Text } from '@mantine/core';
import { CheckIcon, CopyIcon } from 'lucide-react';

export function CodeBlock({ label, code }: { label: string; code: string }) {
  return (
    <Paper withBorder style={{ overflow: 'hidden' }}>
      <Group justify="space-between" wrap="nowrap" pl="sm" pr={6} py={6}>
        <Text size="xs" fw={600} c="dimmed">
          {label}
        </Text>
        <CopyButton value={code}>
          {({ copied, copy }) => (
            <Button
              size="compact-xs"
              variant="subtle"
              flex="none"
              leftSection={copied ? <CheckIcon size={14} /> : <CopyIcon size={14} />}
              aria-label={`${copied ? 'Copied' : 'Copy'}: ${label}`}
              onClick={copy}
            >
              {copied ? 'Copied' : 'Copy'}
            </Button>
          )}
        </CopyButton>
      </Group>
      <Code block p="sm" bdrs={0} role="group" aria-label={label} tabIndex={0}>
        {code}
      </Code>
    </Paper>
  );
}
