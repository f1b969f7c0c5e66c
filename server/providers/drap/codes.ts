import { isLosslessNumber } from "lossless-json";
import type { ReferenceTable } from "../contract";
import { validate } from "../wire";
import { NAME } from "./fields";
import { codeListSchema, codesSchema } from "./schemas";

// A list keeps one name whichever way DRAP spells it. The others are named after their keys.
const NAME_BY_KEY = new Map([
  ["cancel_reason_codes", "Cancel reasons"],
  ["cancel_reason_codes_list", "Cancel reasons"],
  ["id_types", "ID types"],
  ["purposes_of_txn", "Purposes"],
  ["purposes_of_transactions", "Purposes"],
  ["sources_of_incomes", "Sources of income"],
]);

const LEADING_COLUMNS = ["code", "name"];

function inWords(key: string): string {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}

function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (Array.isArray(value)) return value.map(cellText).join(", ");
  if (typeof value !== "object" || isLosslessNumber(value)) return String(value);
  return Object.values(value).map(cellText).join(": ");
}

export function toReferenceTables(data: unknown): ReferenceTable[] {
  return Object.entries(validate(NAME, codesSchema, data))
    .filter(([, list]) => Array.isArray(list))
    .map(([key, list]) => {
      const items = validate(NAME, codeListSchema, list);
      const present = new Set(items.flatMap(Object.keys));
      const columns = [...new Set([...LEADING_COLUMNS.filter((column) => present.has(column)), ...present])];
      return {
        name: NAME_BY_KEY.get(key) ?? inWords(key),
        columns: columns.map(inWords),
        rows: items.map((item) => columns.map((column) => cellText(item[column]))),
      };
    });
}
