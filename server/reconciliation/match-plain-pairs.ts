import { tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import { releaseRows } from "./release-rows";

export const SETTLED = "Settled by a later import";

/**
 * Most payments are one line and one entry that name only each other and agree. Those are matched here without
 * leaving the database, exactly as `matchLinked` would match them, and their links are removed.
 */
export async function matchPlainPairs(tx: Tx, accountId: number): Promise<void> {
  await tempTable(
    tx,
    "pairs",
    sql`with by_line as (
        select line_id, min(entry_id) as entry_id, min(key) as first_key, max(key) as last_key,
          bool_or(in_description) as in_description
        from links group by line_id having min(entry_id) = max(entry_id) and count(entry_id) = count(*)),
      by_entry as (select entry_id from links group by entry_id having min(line_id) = max(line_id))
      select k.line_id, k.entry_id, e.day, k.in_description,
        case when e.reference_key in (k.first_key, k.last_key) then e.reference_key else e.provider_key end as evidence
      from by_line k join by_entry using (entry_id)
        join unmatched_lines l on l.id = k.line_id
        join ledger_entries e on e.id = k.entry_id and e.account_id = ${accountId}
      where l.status = 'completed' and e.status = 'completed' and l.net - e.net = 0 and l.currency = e.currency
        and not exists (select from entry_placements p where p.entry_id = e.id and p.match_id is not null)
        and not exists (select from links b where b.entry_id is null and b.key = e.batch_key)`,
  );
  const inBreaks = sql`select entry_id from pairs join entry_placements using (entry_id)`;
  await releaseRows(tx, "entry", inBreaks, SETTLED);
  await releaseRows(tx, "line", sql`select line_id from pairs join line_placements using (line_id)`, SETTLED);

  await tx.execute(sql`
    insert into matches (account_id, day, rule, entry_ids, line_ids, evidence, difference)
    select ${accountId}, day, (case when in_description then 'description' else 'reference' end)::match_rule,
      array[entry_id], array[line_id], evidence, 0
    from pairs order by entry_id`);
  await tempTable(
    tx,
    "open_links",
    sql`select * from links k where not exists (select from pairs p where p.line_id = k.line_id)`,
  );
}
