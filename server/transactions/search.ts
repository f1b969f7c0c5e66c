import type { Db } from "@/server/db/client";
import { allOf, raw, type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";
import type { Search } from "./parse-search";
import { amountKey } from "./search-keys";

/** Whether the transaction `t` and the ledger entry `e` of the account `a` are one payment. */
export const SAME_PAYMENT = sql`t.connection_id = a.connection_id and (
  t.provider_key = e.provider_key or (e.provider_key is null and t.provider_key = e.reference_key)
  or (t.reference_key = e.reference_key and not exists (
    select from transactions other where other.provider_key = e.provider_key and other.connection_id = t.connection_id)))`;

/** The conditions repeat those of the partial indexes, which the planner needs to see. */
function bookRowHas(table: "ledger_entries" | "statement_lines", { references, number, amount, words }: Search): Sql {
  const named = words.map((word) => sql`party_key like ${`${word}%`} or party_key like ${`% ${word}%`}`);
  const size = amount?.toString();
  return sql`${
    table === "ledger_entries"
      ? sql`reference_key = any(${references}::text[]) or provider_key = any(${references}::text[])`
      : sql`ref_keys && ${references}::text[]`
  }
    or ${number ? sql`party_key = ${number} and party_key collate "C" < ':'` : sql`false`}
    or ${size ? sql`abs(amount::float8) = ${size}::numeric::float8 and abs(amount) = ${size}::numeric` : sql`false`}
    or ${words.length > 0 ? allOf(sql`party_key collate "C" >= ':'`, ...named) : sql`false`}`;
}

function transactionHas({ references, number, amount, words }: Search): Sql {
  const keys = [...references, number, amount && amountKey(amount)].flatMap((key) => key ?? []);
  const patterns = words.map((word) => `% ${word}%`);
  const inOneName = sql`split_part(t.names, '|', 1) like all(${patterns}::text[])
    or split_part(t.names, '|', 2) like all(${patterns}::text[])`;
  const named = allOf(...patterns.map((pattern) => sql`t.names like ${pattern}`), inOneName);
  return sql`t.search_keys && ${keys}::text[] or ${words.length > 0 ? named : sql`false`}`;
}

/** Planned as if all hits were wanted: told of a limit, the planner would gamble on finding a rare one by scanning. */
async function firstHits(db: Db, query: Sql): Promise<string[]> {
  const rows = await db.query<{ id: string }>(
    sql`with hits as materialized (${query}) select id from hits limit ${LIMITS.search.sortedHits + 1}`,
  );
  return rows.map((row) => row.id);
}

/** The ids of ledger entries or statement lines that a search finds, up to a bound. */
export function findBookRows(db: Db, table: "ledger_entries" | "statement_lines", search: Search): Promise<string[]> {
  return firstHits(db, sql`select id from ${raw(table)} where ${bookRowHas(table, search)}`);
}

/**
 * The condition on a transaction `t` for a search. A payment is also found by what only our ledger knows of it,
 * since some providers carry neither our reference nor the customer's number.
 */
export async function searchSql(db: Db, search: Search): Promise<Sql> {
  const own = await firstHits(db, sql`select id from transactions t where ${transactionHas(search)}`);
  if (own.length > LIMITS.search.sortedHits) return transactionHas(search);

  const entries = await findBookRows(db, "ledger_entries", search);
  const booked = await db.query<{ id: string }>(sql`
    select t.id from ledger_entries e join accounts a on a.id = e.account_id,
      lateral (select id from transactions t where ${SAME_PAYMENT} offset 0) t
    where e.id = any(${entries}::bigint[])`);
  return sql`t.id = any(${[...own, ...booked.map((row) => row.id)]}::bigint[])`;
}
