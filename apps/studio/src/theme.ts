import { Badge, createTheme, type CSSVariablesResolver, InputWrapper } from '@mantine/core';
import './theme.css';

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: 8,
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  colors: {
    // prettier-ignore
    dark: ['#e3e6ee', '#c3c8d4', '#a3aabb', '#7b8396', '#3a4152', '#2d3342', '#222734', '#191d28', '#12151d', '#0c0e14'],
  },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '1.5rem' }, h2: { fontSize: '1rem' }, h3: { fontSize: '0.875rem' } },
  },
  components: {
    // Badges hold names in which case matters.
    Badge: Badge.extend({ defaultProps: { variant: 'light', radius: 'sm', tt: 'none', fw: 600 } }),
    CloseButton: { defaultProps: { 'aria-label': 'Close' } },
    InputWrapper: InputWrapper.extend({
      defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] },
    }),
  },
});

/** The library's own muted colors fall short of the contrast that WCAG AA asks for. */
export const colorVariables: CSSVariablesResolver = ({ colors }) => ({
  variables: {},
  light: {
    '--studio-canvas': colors.gray[0],
    '--mantine-color-default-border': colors.gray[3],
    '--mantine-color-dimmed': '#5c6570',
    '--mantine-color-placeholder': '#6b747e',
    '--mantine-color-error': colors.red[9],
    '--mantine-color-red-filled': colors.red[9],
    '--mantine-color-red-light-color': '#a61e1e',
    '--mantine-color-teal-light-color': '#066649',
    '--mantine-color-orange-light-color': '#9a3412',
  },
  dark: {
    '--studio-canvas': colors.dark[8],
    '--mantine-color-placeholder': colors.dark[2],
    '--mantine-color-anchor': colors.indigo[3],
    '--mantine-color-gray-light': colors.dark[5],
    '--mantine-color-gray-light-hover': colors.dark[4],
    '--mantine-color-error': colors.red[4],
    '--mantine-color-red-filled': colors.red[9],
  },
});
