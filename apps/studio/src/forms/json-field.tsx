import { Textarea } from '@mantine/core';
import { useState } from 'react';
import type { Labelled } from './fields';
import type { Binding } from './form';

const PROBLEM = 'This must be a JSON object, or empty.';

interface Props<Value> extends Binding<Value | null | undefined, Value | null>, Labelled {
  placeholder: string;
}

/** An object, typed as JSON. While the text is no object, the browser holds back the form. */
export function JsonField<Value extends object>({
  value,
  onChange,
  error,
  ...props
}: Props<Value>) {
  const [typed, setTyped] = useState<string>();
  const isValid = typed === undefined || parseObject(typed) !== undefined;
  const stored = Object.keys(value ?? {}).length > 0 ? JSON.stringify(value, null, 2) : '';

  function type(text: string) {
    setTyped(text);
    const parsed = parseObject(text);
    // What the object must hold is for the service to judge.
    if (parsed !== undefined) onChange(parsed as Value | null);
  }

  return (
    <Textarea
      ref={(input) => input?.setCustomValidity(isValid ? '' : PROBLEM)}
      autosize
      minRows={2}
      maxRows={16}
      spellCheck={false}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
      value={typed ?? stored}
      onChange={(event) => type(event.target.value)}
      onBlur={() => isValid && setTyped(undefined)}
      error={isValid ? error : PROBLEM}
      {...props}
    />
  );
}

/** @returns Null for no text, and undefined for text that is no object. */
function parseObject(text: string): object | null | undefined {
  if (text.trim() === '') return null;
  try {
    const value: unknown = JSON.parse(text);
    return value instanceof Object && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
