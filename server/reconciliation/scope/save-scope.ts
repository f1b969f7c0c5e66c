import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import type { Scope } from "./scope";
import { NEIGHBOURS } from "./wake-rows";

const MATCHED = sql`select 'entry' as side, unnest(entry_ids) as id from found where rule is not null
  union all select 'line', unnest(line_ids) from found where rule is not null`;

/** Puts to rest the rows that are still open, and records how far this matching came. */
export async function saveScope(tx: Tx, scope: Scope): Promise<void> {
  const { accountId, newest } = scope;
  for (const side of ["entry", "line"]) {
    const outdated = sql`side = ${side} and id = any(array(
      select id from awake where side = ${side} and round <> ${NEIGHBOURS} union all select id from (${MATCHED}) m where side = ${side}))`;
    await tx.execute(sql`
      delete from resting_rows where account_id = ${accountId} and ${scope.mayRest ? outdated : sql`side = ${side}`}`);
  }
  await tx.execute(sql`
    insert into resting_rows
    select ${accountId}, side, id, r.day, r.net, c.id is not null, keys from (
        select 'entry' as side, id, day, net, keys from open_entries
        union all
        select 'line', id, day, net, keys || described from open_lines
          left join (select id, array_agg(key) as described from described_keys group by id) d using (id)) r
      left join candidates c using (side, id)
    where not exists (select from (${MATCHED}) m where (m.side, m.id) = (r.side, r.id))
    order by side, id on conflict do nothing`);
  await tx.execute(sql`delete from touched_rows where account_id = ${accountId}`);
  await tx.execute(sql`delete from matching_states where account_id = ${accountId}`);
  await tx.execute(sql`
    insert into matching_states (account_id, last_entry_id, last_line_id, reference_lengths, matched_under, last_statement_day)
    values (${accountId}, ${newest.entry}, ${newest.line}, ${scope.referenceLengths}, ${scope.matchedUnder},
      (select max(day) from statement_lines where account_id = ${accountId}))`);
}
