import { isAmount } from "../cells/parse-amount";
import { isDate } from "../cells/parse-date";
import { bare, fold, isBlank } from "../cells/text";
import { badCell, badLine, type Refusal } from "../refusal";
import type { Layout } from "./choose-layout";
import { isHeaderRow } from "./find-table";
import { type Label, labelOf } from "./labels";
import { columnsOf } from "./read-money";
import { cellAt, filledCells, type TableRecord } from "./records";

/** What a row without a date is. */
export type OtherRow =
  | { kind: "labelled"; label: Label }
  | { kind: "undated" }
  | { kind: "empty" | "repeated header" | "title" | "other record type" | "continuation" | "captions" | "note" };

const DATE_LIKE = /\d[-/.]\d\d?[-/.]\d|\d[- ]\p{L}{3}[- ]\d/u;

function sameWords(a: string[], b: string[]): boolean {
  return fold(a.join(" ")) === fold(b.join(" "));
}

export function notADate(record: TableRecord, { dates }: Layout): Refusal {
  return badCell(record.line, dates.date.header, cellAt(record, dates.date), "is not a date.");
}

/** A row is set aside only if it can't be a payment. One that may be a damaged payment is refused. */
export function sortOtherRow(record: TableRecord, layout: Layout): OtherRow {
  const { table, dates, money, texts, recordType } = layout;
  const cells = filledCells(record);
  const [first] = cells;
  if (first === undefined) return { kind: "empty" };
  if (table.headerRecord && sameWords(cells, filledCells(table.headerRecord))) return { kind: "repeated header" };
  const type = bare(record.cells[0]);
  if (recordType !== null && type !== recordType && /^[A-Z]{1,3}$/.test(type)) return { kind: "other record type" };

  const dateText = cellAt(record, dates.date);
  const amounts = [...columnsOf(money.gross), ...columnsOf(money.net)]
    .map((column) => cellAt(record, column))
    .filter((text) => !isBlank(text));
  const hasDigits = cells.some((cell) => /\d/.test(cell));
  const hasFigure = amounts.some((text) => /\d/.test(text));
  const isDamagedDate = DATE_LIKE.test(dateText) && !labelOf(dateText);
  // Beside an amount, only the row's first words or its date cell can make it something else than a payment.
  const label = isDamagedDate
    ? undefined
    : (hasFigure ? [dateText, first, ...cells] : cells)
        .map((text, at) => ({ label: labelOf(text), at }))
        .find(({ label, at }) => {
          if (!label || label.exact || !hasFigure)
            return label && (label.exact || isBlank(dateText) === false || cells.length > 1);
          return at === 0;
        })?.label;
  const isSide = label && !["opening", "closing", "total"].includes(label.kind);
  if (label && hasDigits && !(isSide && hasFigure && isBlank(dateText) && cells.length > 3))
    return { kind: "labelled", label };
  if (label?.kind === "currency") return { kind: "labelled", label };

  if (
    !hasDigits &&
    cells.length > 1 &&
    table.headerRecord &&
    cells.length >= filledCells(table.headerRecord).length - 1 &&
    isHeaderRow(record)
  ) {
    throw badLine(record.line, "a second table with other columns starts here. Save each table as a file of its own.");
  }
  if (table.titles.some((title) => sameWords(filledCells(title).slice(0, 1), [first]) && !hasFigure))
    return { kind: "title" };
  if (amounts.some(isAmount) || (hasFigure && cells.length > 1)) return { kind: "undated" };
  const isUnsplit =
    cells.length <= 2 && DATE_LIKE.test(first) && first.split(/[,;\t|]/).length >= Math.max(2, layout.width - 1);
  if (isUnsplit) throw badLine(record.line, "the row's cells are not separated as in the other rows.");
  const isFull =
    hasDigits && cells.length > 2 && (amounts.length > 0 || cells.some(isDate) || cells.length * 2 > layout.width);
  if (isFull || (/^\d/.test(dateText) && isDamagedDate)) throw notADate(record, layout);

  const textColumns = [...texts.descriptions, ...texts.counterparties.in, ...texts.references];
  const continues = record.cells.every(
    (cell, index) => bare(cell) === "" || textColumns.some((column) => column.index === index),
  );
  if (continues && dateText === "") return { kind: "continuation" };
  return { kind: !hasDigits && cells.filter((cell) => labelOf(cell)).length > 1 ? "captions" : "note" };
}
