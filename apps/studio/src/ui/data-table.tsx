import { ActionIcon, Menu, Table, VisuallyHidden } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** Left out on a narrow screen. */
  isMinor?: boolean;
}

interface Props<Row> {
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  /** Tells a row from the others, also in the label of its menu. */
  nameOf: (row: Row) => string;
  /** The items that a row offers, behind its button and on right-click. */
  menuOf?: (row: Row) => ReactNode;
}

export function DataTable<Row>({ rows, ...props }: Props<Row>) {
  return (
    <Table verticalSpacing="sm" horizontalSpacing="sm" highlightOnHover>
      <Table.Thead>
        <Table.Tr>
          {props.columns.map(({ title, isMinor }) => (
            <Table.Th key={title} visibleFrom={isMinor ? 'md' : undefined} c="dimmed" fz="xs">
              {title}
            </Table.Th>
          ))}
          {props.menuOf && (
            <Table.Th w={1}>
              <VisuallyHidden>Actions</VisuallyHidden>
            </Table.Th>
          )}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map((row) => (
          <DataRow key={props.nameOf(row)} row={row} {...props} />
        ))}
      </Table.Tbody>
    </Table>
  );
}

function DataRow<Row>({ row, columns, nameOf, menuOf }: Omit<Props<Row>, 'rows'> & { row: Row }) {
  const cells = columns.map(({ title, cell, isMinor }) => (
    <Table.Td key={title} visibleFrom={isMinor ? 'md' : undefined}>
      {cell(row)}
    </Table.Td>
  ));
  if (!menuOf) return <Table.Tr>{cells}</Table.Tr>;

  const dropdown = <Menu.Dropdown miw={170}>{menuOf(row)}</Menu.Dropdown>;
  return (
    <Menu>
      <Menu.ContextMenu>
        <Table.Tr>
          {cells}
          <Table.Td py={0}>
            <Menu position="bottom-end">
              <Menu.Target>
                <ActionIcon variant="subtle" color="gray" aria-label={`Actions for ${nameOf(row)}`}>
                  <IconDots size={18} />
                </ActionIcon>
              </Menu.Target>
              {dropdown}
            </Menu>
          </Table.Td>
        </Table.Tr>
      </Menu.ContextMenu>
      {dropdown}
    </Menu>
  );
}
