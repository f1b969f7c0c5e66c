import Papa from "papaparse";
import { decimalText } from "../kit/payment";
import type { BookRow } from "./make-books";

function csv(fields: string[], data: string[][]): string {
  return `${Papa.unparse([fields, ...data], { newline: "\n" })}\n`;
}

const instant = (time: Date): string => `${time.toISOString().slice(0, 19)}Z`;

export function ledgerCsv(entries: readonly BookRow[]): string {
  return csv(
    [
      "reference",
      "provider_reference",
      "batch",
      "booked_at",
      "amount",
      "fee",
      "currency",
      "status",
      "counterparty",
      "description",
    ],
    entries.map((entry) => [
      entry.reference,
      entry.providerReference,
      entry.batch,
      instant(entry.at),
      decimalText(entry.amount),
      decimalText(entry.fee),
      entry.currency,
      entry.status,
      entry.counterparty,
      entry.description,
    ]),
  );
}

const STATUS_WORDS = {
  completed: "Successful",
  pending: "Pending",
  failed: "Failed",
  cancelled: "Cancelled",
  reversed: "Reversed",
};

/** As a provider's dashboard exports it. The line at index 0 is line 2 of the file. */
export function statementCsv(lines: readonly BookRow[]): string {
  return csv(
    [
      "Date",
      "Transaction ID",
      "Client Reference",
      "Counterparty",
      "Description",
      "Debit",
      "Credit",
      "Fee",
      "Currency",
      "Status",
    ],
    lines.map((line) => [
      instant(line.at),
      line.providerReference,
      line.reference,
      line.counterparty,
      line.description,
      line.amount < 0n ? decimalText(-line.amount) : "",
      line.amount < 0n ? "" : decimalText(line.amount),
      decimalText(line.fee),
      line.currency,
      STATUS_WORDS[line.status],
    ]),
  );
}
