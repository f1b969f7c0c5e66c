// What an account should hold, worked out in whole cents without the product's code or its database.

const DAY_MS = 86_400_000;
const ORDER = ["pending", "completed", "failed", "reversed"];

export const dayAfter = (day, days) => new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
export const total = (amounts) => [...amounts].reduce((sum, amount) => sum + amount, 0n);
export const centsOf = (text) => BigInt(text.replace(/(\.\d\d)0*$/, "$1").replace(".", "") || 0);
export const textOf = (cents) =>
  `${cents < 0n ? "-" : ""}${String(cents < 0n ? -cents : cents)
    .padStart(3, "0")
    .replace(/..$/, ".$&")}`;

/** What a row moved in the account's currency. */
export const moved = (row) => (row.status === "completed" && !row.foreign ? row.amount - row.fee : 0n);

/** A payment with each side's rows: each row as the list of states that it goes through. */
export function makePayment(dice, serial, day) {
  const reference = `PAY${10_000 + serial}`;
  const amount = BigInt(dice.pick([-1, -1, 1]) * dice.pick([5000, 10_000, dice.integer(100, 90_000)]));
  const row = {
    key: reference,
    reference,
    day,
    amount,
    fee: dice.pick([0n, 0n, 150n]),
    counterparty: `02000000${dice.integer(10, 13)}`,
  };
  const course = dice.pick([
    ["completed"],
    ["completed"],
    ["pending", "completed"],
    ["pending", "failed"],
    ["completed", "reversed"],
    ["pending", "completed", "reversed"],
  ]);
  const lag = dice.pick([0, 0, 0, 2, -1, 9]);
  const entry = (more) => course.map((status) => ({ ...row, status, ...more }));
  // A pending line takes a later date when it ends.
  const line = (more) =>
    course.map((status) => ({
      ...row,
      status,
      day: dayAfter(day, lag + (status !== course[0] && course[0] === "pending" ? 2 : 0)),
      ...more,
    }));
  const once = (more) => [{ ...row, status: "completed", ...more }];
  const [entries, lines] = dice.pick([
    [[entry()], [line()]],
    [[entry()], [line()]],
    [[entry()], [line()]],
    [[entry()], []],
    [[], [line()]],
    [[entry()], [line({ amount: amount + 35n })]],
    [[entry()], [line({ fee: row.fee + 20n })]],
    [[once()], [once(), once({ key: `${reference}-again`, day: dayAfter(day, 1) })]],
    [
      [once({ fee: 0n })],
      [
        once({ amount: amount - 40n, fee: 0n }),
        once({ key: `${reference}-part`, amount: 40n, fee: 0n, day: dayAfter(day, 3) }),
      ],
    ],
    [[once()], [once({ reference: "" })]],
    [
      [entry({ amount: amount * 4n, fee: 0n, written: { amount: textOf(amount), currency: "USD", rate: "4" } })],
      [line({ amount: amount * 4n, fee: 0n })],
    ],
    [[entry({ foreign: true, written: { currency: "USD" } })], [line()]],
  ]);
  return { ledger: entries, statement: lines };
}

export function csvOf(kind, rows) {
  const columns = [
    kind === "ledger" ? "booked_at" : "date",
    "reference",
    "amount",
    "fee",
    "currency",
    "status",
    "counterparty",
    kind === "ledger" ? "rate" : "description",
  ];
  const cells = (row) => ({
    ...row,
    booked_at: row.day,
    date: row.day,
    amount: textOf(row.amount),
    fee: textOf(row.fee),
    currency: "GHS",
    description: `Row ${row.key.slice(3).replace(/\d/g, (digit) => "abcdefghij"[digit])}`,
    ...row.written,
  });
  return [columns, ...rows.map(cells).map((row) => columns.map((column) => row[column] ?? ""))]
    .map((line) => line.join(","))
    .join("\n");
}

export class BooksModel {
  /** In order, as { kind, rows, withdrawn }. */
  imports = [];
  adjustments = [];
  /** In order, each with what it counted on each side and how many imports it knew. */
  closed = [];

  /** One side's rows by key, each in the furthest state that any import still gives it. */
  rows(kind) {
    const said = this.imports.flatMap((one) => (one.kind === kind && !one.withdrawn ? one.rows : []));
    const all = kind === "ledger" ? [...said, ...this.adjustments] : said;
    return new Map(
      all.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status)).map((row) => [row.key, row]),
    );
  }

  lastStatementDay() {
    return (
      [...this.rows("statement").values()]
        .map(({ day }) => day)
        .sort()
        .at(-1) ?? ""
    );
  }

  counted(kind, day) {
    return new Map(
      [...this.rows(kind)].flatMap(([key, row]) => (row.day <= day && moved(row) ? [[key, moved(row)]] : [])),
    );
  }

  /** What each row adds to the period after the last closed one. */
  movements(kind, firstDay, lastDay) {
    const [before, after] = [
      this.closed.at(-1)?.[kind] ?? this.counted(kind, dayAfter(firstDay, -1)),
      this.counted(kind, lastDay),
    ];
    const changes = [...new Set([...before.keys(), ...after.keys()])].map((key) => [
      key,
      (after.get(key) ?? 0n) - (before.get(key) ?? 0n),
    ]);
    const isLate = ([key]) => before.has(key) || this.rows(kind).get(key).day < firstDay;
    const some = changes.filter(([, amount]) => amount !== 0n);
    return {
      opening: total(before.values()),
      closing: total(after.values()),
      late: total(some.filter(isLate).map(([, amount]) => amount)),
      byKey: Object.fromEntries(some),
    };
  }

  close(lastDay, more) {
    const [ledger, statement] = [this.counted("ledger", lastDay), this.counted("statement", lastDay)];
    this.closed.push({ lastDay, ledger, statement, imports: this.imports.length, ...more });
  }

  mayWithdraw(position) {
    const latest = this.closed.at(-1);
    return (
      !latest || position >= latest.imports || this.imports[position].rows.every(({ day }) => day > latest.lastDay)
    );
  }
}
