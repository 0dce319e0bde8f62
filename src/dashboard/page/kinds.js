/** The alternatives of a JSON Schema, each with one type at most. */
function alternatives(schema) {
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return options.flatMap(alternatives);
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

export function takes(schema, ...types) {
  return alternatives(schema).some(({ type }) => types.includes(type));
}

/** The values that a schema allows, if it lists them all. */
export function choicesOf(schema) {
  const lists = alternatives(schema)
    .map((option) => option.enum ?? ("const" in option ? [option.const] : option.type === "null" ? [null] : undefined));
  return lists.every(Boolean) ? lists.flat() : undefined;
}

/** Which kind of control or display a schema calls for. */
export function kindOf(schema) {
  if (schema.format === "frame") return "frame";
  if (schema.const === true) return "command";
  if (schema.choicesFrom || choicesOf(schema)) return "choice";
  if (takes(schema, "boolean")) return takes(schema, "number", "integer") ? "level" : "switch";
  if (schema.type === "object") return "mapping";
  return "text";
}

export function isChartable({ schema }) {
  const anything = !schema.type && !schema.anyOf && !schema.oneOf && kindOf(schema) === "text";
  return anything || kindOf(schema) !== "command" && takes(schema, "number", "integer", "boolean");
}
