import { tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";

const FOUND_BY_LINK = ["amount_mismatch", "fee_mismatch", "currency_mismatch", "status_mismatch", "duplicate"];

/**
 * Takes out of `unit_rows` the units that the matcher needn't see: those in which nothing moved money, and those
 * that nothing has joined or left since their breaks were found. Such breaks are found again as they stand.
 */
export async function keepStandingBreaks(tx: Tx): Promise<void> {
  await tempTable(
    tx,
    "standing_units",
    sql`with rows as (
        select unit, coalesce(e.status, l.status) <> 'completed' as still, p.match_id, p.break_id
        from unit_rows r left join open_entries e on e.id = r.entry_id left join open_lines l on l.id = r.line_id
          left join lateral (select match_id, break_id from entry_placements where entry_id = r.entry_id
            union all select match_id, break_id from line_placements where line_id = r.line_id offset 0) p on true),
      holders as (
        select unit, break_id, bool_and(coalesce(still, false)) and break_id is null as still,
          bool_and(match_id is not null) or count(*) = coalesce((
            select cardinality(entry_ids) + cardinality(line_ids) from breaks
            where id = break_id and kind = any(${FOUND_BY_LINK}::break_kind[])), 0) as whole
        from rows group by unit, break_id)
      select unit, array_remove(array_agg(break_id), null) as break_ids from holders
      group by unit having bool_and(whole) or bool_and(still)`,
  );
  await tx.execute(sql`
    insert into found (kind, day, entry_ids, line_ids, related_entry_ids, evidence, difference)
    select kind, day, entry_ids, line_ids, related_entry_ids, evidence, difference from breaks
    where id = any(array(select unnest(break_ids) from standing_units))`);
  await tx.execute(sql`delete from unit_rows where unit in (select unit from standing_units)`);
}
