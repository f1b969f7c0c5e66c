import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import Papa from "papaparse";
import type { Cell, Sheet } from "./sheet";

const FORMULA = /^\s*[=+\-@\t\r]/;

function textOf(cell: Cell): string {
  if (cell === null) return "";
  if (typeof cell !== "string") return cell.number;
  // A spreadsheet would run it. Amounts are not text, so a negative one stays a number.
  return FORMULA.test(cell) ? `'${cell}` : cell;
}

function csvOf(rows: readonly (readonly Cell[])[]): string {
  return rows.length > 0 ? `${Papa.unparse(rows.map((row) => row.map(textOf)))}\r\n` : "";
}

/** Streams a sheet as UTF-8 with a byte-order mark, which Excel needs to see accents, and ends `output`. */
export function writeCsv(sheet: Omit<Sheet, "name">, output: Writable): Promise<void> {
  return pipeline(async function* () {
    yield `\ufeff${csvOf([sheet.headers])}`;
    for await (const rows of sheet.batches) yield csvOf(rows);
  }, output);
}
