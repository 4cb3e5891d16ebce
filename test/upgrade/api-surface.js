/**
 * What a caller of the admin API can rely on: by route, its parameters and the fields of its body and
 * its answers. An input that may be left out stands a second time, with a question mark.
 */
export function surfaceOf({ paths, components }) {
  function* fieldsOf(schema, path, isInput) {
    if (schema.$ref) {
      yield* fieldsOf(components.schemas[schema.$ref.split('/').at(-1)], path, isInput);
    }
    for (const part of [...(schema.allOf ?? []), ...(schema.oneOf ?? [])]) {
      yield* fieldsOf(part, path, isInput);
    }
    if (schema.items) yield* fieldsOf(schema.items, `${path}[]`, isInput);
    for (const [name, field] of Object.entries(schema.properties ?? {})) {
      yield `${path}.${name}`;
      if (isInput && !schema.required?.includes(name)) yield `${path}.${name}?`;
      yield* fieldsOf(field, `${path}.${name}`, isInput);
    }
  }

  function* partsOf({ parameters = [], requestBody, responses }) {
    for (const { in: place, name, required } of parameters) {
      if (place !== 'path') yield* [`${place}.${name}`, ...(required ? [] : [`${place}.${name}?`])];
    }
    for (const { schema } of Object.values(requestBody?.content ?? {})) {
      yield* fieldsOf(schema, 'body', true);
    }
    for (const [status, { content = {} }] of Object.entries(responses)) {
      if (status >= '300') continue;
      yield status;
      for (const { schema } of Object.values(content)) yield* fieldsOf(schema, status, false);
    }
  }

  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [
      `${method.toUpperCase()} ${path}`,
      [...new Set(partsOf(operation))],
    ]),
  );
  return Object.fromEntries(routes);
}

/** What was released and is no longer there. */
export function lossesOf(released, current) {
  return Object.entries(released).flatMap(([route, parts]) =>
    current[route]
      ? parts.filter((part) => !current[route].includes(part)).map((part) => `${route} ${part}`)
      : [route],
  );
}
