import { tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import { isOpenSql } from "@/server/ledger/status-moves";
import { LIMITS } from "@/server/limits";
import { UNPAIRED } from "./pair-known-lines";

const DAYS = sql`${LIMITS.statements.restatedDays}::int`;
const OPEN = isOpenSql(sql`l.status`);
const FACTS = sql`l.day, l.status, ${OPEN} as open, l.ref_keys, l.amount, l.currency, l.party_key`;

/**
 * Adds to `known_lines` the payments that were pending in one file and have a new date, time, description or fee in
 * another. One of the two rows is always open and has moved no money, so pairing them can't lose a payment.
 */
export async function pairRestatedLines(tx: Tx, accountId: number): Promise<void> {
  const days = await tx.one<Record<"first" | "last" | "firstOpen", string | null>>(sql`
    select min(day) as first, max(day) as last, min(day) filter (where ${OPEN}) as "firstOpen"
    from staged_lines l where ${UNPAIRED.staged}`);
  const unpaired = sql`select l.id, ${FACTS}, l.earlier_statuses from statement_lines l
    where l.account_id = ${accountId} and l.ref_keys <> '{}' and ${UNPAIRED.stored}
      and l.day between ${days.first}::date - ${DAYS} and ${days.last}::date + ${DAYS}`;
  // A finished line can be the outcome of an open row only if the file is older than the one that finished it.
  const outcomes = sql`union all ${unpaired} and not ${OPEN} and (l.day >= ${days.firstOpen} or l.earlier_statuses <> '{}')`;
  const candidates = await tempTable(
    tx,
    "restatable_lines",
    sql`${unpaired} and ${OPEN} ${days.firstOpen ? outcomes : sql``}`,
  );
  if (candidates === 0) return;

  await tx.execute(sql`
    with staged as (select l.position, ${FACTS} from staged_lines l
      where amount in (select amount from restatable_lines) and ${UNPAIRED.staged}),
    stored_keys as (select *, unnest(ref_keys) as key from restatable_lines),
    staged_keys as (select *, unnest(ref_keys) as key from staged),
    -- A reference that several rows of one side share at the same amount identifies none of them.
    lone_stored as (select * from (select *, count(*) over (partition by key, amount) as sharing from stored_keys) k where sharing = 1),
    lone_staged as (select * from (select *, count(*) over (partition by key, amount) as sharing from staged_keys) k where sharing = 1),
    pairs as (
      select distinct s.position, l.id, s.status from lone_staged s join lone_stored l using (key, amount, currency)
      where (s.ref_keys <@ l.ref_keys or l.ref_keys <@ s.ref_keys) and coalesce(s.party_key = l.party_key, true)
        and abs(s.day - l.day) <= ${DAYS}
        and (l.open or (s.open and (s.day <= l.day or s.status = any(l.earlier_statuses)))))
    insert into known_lines select position, id, status, true
    from (select *, count(*) over (partition by position) as lines, count(*) over (partition by id) as rows from pairs) p
    where lines = 1 and rows = 1`);
}
