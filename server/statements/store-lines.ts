import type { Account } from "@/server/accounts/accounts";
import { type CopyValue, copyInto, emptyTempTable, tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import type { Stored } from "@/server/ledger/book-entries";
import { mayMoveSql } from "@/server/ledger/status-moves";
import { Money } from "@/server/money/money";
import { partyKey } from "@/server/parties";
import { releaseRows } from "@/server/reconciliation/release-rows";
import { referenceKey } from "@/server/references";
import { pairKnownLines } from "./pair-known-lines";
import type { Row } from "./read/types";

export interface LineSource {
  importId: number;
  produce: (write: (rows: readonly Row[]) => Promise<void>) => Promise<void>;
}

const STAGED_COLUMNS = `position int, line_number int, day date, at timestamptz, status status, status_text text,
  refs text[], ref_keys text[], amount numeric, fee numeric, net numeric, currency text, counterparty text,
  party_key text, description text, balance numeric`;

function staged(row: Row, position: number, account: Account): CopyValue[] {
  const net = new Money(row.fee ? row.amount.minus(row.fee) : row.amount, row.currency ?? account.currency).rounded();
  return [
    position,
    row.line,
    row.day,
    row.at,
    row.status,
    row.statusText,
    row.references,
    // Sorted, so that a line is the same line when an export orders its columns differently.
    [...new Set(row.references.map(referenceKey))].sort(),
    row.amount.toString(),
    row.fee?.toString() ?? null,
    net.toString(),
    net.currency,
    row.counterparty,
    row.counterparty && partyKey(row.counterparty),
    row.description,
    row.balance?.toString() ?? null,
  ];
}

/** Stores the lines that are new, and follows the status of known ones. The caller holds the account's lock. */
export async function storeLines(tx: Tx, account: Account, source: LineSource): Promise<Stored> {
  await emptyTempTable(tx, "staged_lines", STAGED_COLUMNS);
  let position = 0;
  await copyInto(tx, "staged_lines", (write) =>
    source.produce((rows) => write(rows.map((row) => staged(row, position++, account)))),
  );
  await tx.execute(sql`analyze staged_lines (position, day)`);
  await pairKnownLines(tx, account.id);

  const restated = await tempTable(
    tx,
    "restated_lines",
    sql`select k.id, s.status, s.status_text, ${mayMoveSql(sql`l.status`, sql`s.status`, sql`l.earlier_statuses`)} as moves
      from known_lines k join staged_lines s using (position) join statement_lines l on l.id = k.id
      where k.status_differs`,
  );
  await releaseRows(tx, "line", sql`select id from restated_lines where moves`, "The line's status changed");
  const updated = await tx.execute(sql`
    update statement_lines l
    set status = r.status, status_text = r.status_text, earlier_statuses = l.earlier_statuses || l.status
    from restated_lines r where r.id = l.id and r.moves`);

  const columns = sql`line_number, day, at, status, status_text, refs, ref_keys, amount, fee, net, currency,
    counterparty, party_key, description, balance`;
  const added = await tx.execute(sql`
    insert into statement_lines (account_id, import_id, ${columns})
    select ${account.id}, ${source.importId}, ${columns} from staged_lines s
    where not exists (select from known_lines k where k.position = s.position)`);
  return { added, updated, stale: restated - updated };
}
