import type { Account } from "@/server/accounts/accounts";
import { type Sql, sql } from "@/server/db/sql";
import { isOpenSql } from "@/server/ledger/status-moves";

/** The last day that the account's statements cover, or minus infinity before the first of them. */
export function lastStatementDaySql(accountId: number): Sql {
  return sql`coalesce((select max(day) from statement_lines where account_id = ${accountId}), '-infinity'::date)`;
}

/** Whether an unmatched entry `e` may still turn up: it is pending, newer than the statement, or near its end. */
export function inTransitSql(account: Account): Sql {
  return sql`(${isOpenSql(sql`e.status`)}
    or (e.status = 'completed' and e.day >= ${lastStatementDaySql(account.id)} - ${account.dateWindowDays}::int))`;
}

export type TransitReason = "pending" | "after_statement" | "near_end" | "booked_later";

/**
 * The entries in transit, as (id, day, reason, timing). `timing` is what each adds to statement minus ledger:
 * we have booked what the statement doesn't show yet, or it shows what we booked after its last day.
 */
export function inTransitEntriesSql(account: Account): Sql {
  const lastDay = lastStatementDaySql(account.id);
  const placed = sql`exists (select from entry_placements p where p.entry_id = e.id)`;
  const net = sql`(case when e.status = 'completed' and e.currency = ${account.currency} then e.net else 0 end)`;
  return sql`
    select e.id, e.day,
      case when e.status <> 'completed' then 'pending' when e.day > ${lastDay} then 'after_statement' else 'near_end' end as reason,
      case when e.day <= ${lastDay} then -${net} else 0 end as timing
    from ledger_entries e where e.account_id = ${account.id} and ${inTransitSql(account)} and not ${placed}
    union all
    select e.id, e.day, 'booked_later', ${net} from ledger_entries e
    where e.account_id = ${account.id} and e.status = 'completed' and e.day > ${lastDay} and ${placed}`;
}
