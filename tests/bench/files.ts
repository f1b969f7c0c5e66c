import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { makeBooks } from "@/sandbox/books/make-books";
import { ledgerCsv, statementCsv } from "@/sandbox/books/write-books";

const DAY_MS = 86_400_000;
const SLICE = 50_000;
const SLICE_DAYS = 10;
/** About 4.5% of the payments then end in a break. */
const ODD_SHARE = 0.08;

function write(folder, name, slices) {
  const files = { ledger: join(folder, `${name}-ledger.csv`), statement: join(folder, `${name}-statement.csv`) };
  let header = true;
  for (const make of slices) {
    const books = make();
    const body = (text) => (header ? text : text.slice(text.indexOf("\n") + 1));
    appendFileSync(files.ledger, body(ledgerCsv(books.entries)));
    appendFileSync(files.statement, body(statementCsv(books.lines)));
    header = false;
  }
  return files;
}

const today = () => Math.floor(Date.now() / DAY_MS) * DAY_MS;
const plan = (seed, payments, from) => ({
  seed,
  payments,
  from: new Date(from),
  days: SLICE_DAYS,
  currency: "GHS",
  oddShare: ODD_SHARE,
  prefix: `P${String(seed).padStart(2, "0")}A`,
});

/** A ledger and a statement of this many payments, 5,000 a day up to yesterday. */
export function writeHistory(folder, payments) {
  const count = Math.ceil(payments / SLICE);
  const slices = Array.from(
    { length: count },
    (_, index) => () =>
      makeBooks(
        plan(index + 1, Math.min(SLICE, payments - index * SLICE), today() - (count - index) * SLICE_DAYS * DAY_MS),
      ),
  );
  return write(folder, String(payments), slices);
}

/** Further payments, all of them today. */
export function writeDay(folder, payments) {
  const oneDay = () => {
    const books = makeBooks(plan(99, payments, today()));
    for (const row of [...books.entries, ...books.lines]) row.at = new Date(today() + (row.at.getTime() % DAY_MS));
    return books;
  };
  return write(folder, "day", [oneDay]);
}
