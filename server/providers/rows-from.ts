import { z } from "zod";
import type { LookupRow } from "./lookup-contract";
import { validate, wireText } from "./wire";

/** Each column's place in an item, such as `country.name`, or a function that works it out. */
export type Cells = Readonly<Record<string, string | ((item: unknown) => string | undefined)>>;

/** What stands at a path of keys joined by dots. The empty path is the value itself. */
export function valueAt(value: unknown, path: string): unknown {
  const keys = path ? path.split(".") : [];
  return keys.reduce((at, key) => (typeof at === "object" && at !== null ? Reflect.get(at, key) : undefined), value);
}

/** The same as text, with a number as it was written and a boolean as Yes or No. */
export function textAt(value: unknown, path: string): string | undefined {
  const found = valueAt(value, path);
  if (typeof found === "boolean") return found ? "Yes" : "No";
  return wireText.safeParse(found).data || undefined;
}

/** A cell that lists one field of each item of an inner list. */
export function joinedAt(listPath: string, path: string): (item: unknown) => string | undefined {
  return (item) =>
    [valueAt(item, listPath)]
      .flat()
      .flatMap((part) => textAt(part, path) ?? [])
      .join(", ") || undefined;
}

/** A list in a reply as a look-up's rows. Anything but a list is unreadable, and never passes for an empty one. */
export function rowsFrom(providerName: string, list: unknown, cells: Cells): LookupRow[] {
  return validate(providerName, z.array(z.unknown()), list).map((item) =>
    Object.fromEntries(
      Object.entries(cells).map(([name, cell]) => [name, typeof cell === "string" ? textAt(item, cell) : cell(item)]),
    ),
  );
}
