// An input as a reader sees it: its symbol, its unit and the names of its options.

import { element } from "./dom.js";

export function symbol(field) {
  if (!field.symbol) return "";
  const [letter, isBarred, subscript] = field.symbol;
  return element("span", { className: "symbol" },
    element("i", { className: isBarred ? "barred" : "" }, letter), subscript && element("sub", {}, subscript));
}

// A description may name another input, as in "beside G_k".
export const described = (field, fields) => [
  ...(field.description || field.name.replaceAll("_", " ")).split(/(\w+_\w+)/).map((part) => (part.includes("_") && symbol(fields.get(part) ?? {})) || part),
  " ", symbol(field),
];

export const label = (field) => symbol(field) || field.description || field.name;
export const unitOf = (field) => field.unit_text ?? field.unit ?? "";
export const optionName = (field, option) => field.labels?.[option] ?? option;

// For where only plain text fits, as in a list to choose from.
export const plainLabel = (field) => field.description + (field.symbol ? ` (${field.symbol[0]}${field.symbol[2] && ` ${field.symbol[2]}`})` : "");
export const fieldsOf = (description) => new Map(description.groups.flatMap((each) => each.fields).map((each) => [each.name, each]));
