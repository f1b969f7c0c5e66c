import { tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { raw, type Sql, sql } from "@/server/db/sql";

type Side = "entry" | "line";

const TABLES = { entry: "ledger_entries", line: "statement_lines" };

/** What one matching has to look at: the rows that are new since the last one, and those that it left open. */
export interface Scope {
  accountId: number;
  /** The newest rows that the last matching saw. Zero before the first. */
  seen: Record<Side, string>;
  /** The newest rows now. The account's lock keeps any from being added meanwhile. */
  newest: Record<Side, string>;
  referenceLengths: number[];
}

export async function openScope(tx: Tx, accountId: number): Promise<Scope> {
  const [state] = await tx.query<Record<Side, string> & { lengths: number[] }>(sql`
    select last_entry_id as entry, last_line_id as line, reference_lengths as lengths
    from matching_states where account_id = ${accountId}`);
  const seen = { entry: state?.entry ?? "0", line: state?.line ?? "0" };
  const newest = await tx.one<Record<Side, string>>(sql`
    select (select coalesce(max(id), 0) from ledger_entries) as entry, (select coalesce(max(id), 0) from statement_lines) as line`);
  const shapes = await tx.query<{ lengths: (number | null)[] }>(sql`
    select array[a, b, c] as lengths from (
      select distinct length(reference_key) as a, length(provider_key) as b, length(batch_key) as c
      from ledger_entries where account_id = ${accountId} and id > ${seen.entry}) shapes`);
  const lengths = [...(state?.lengths ?? []), ...shapes.flatMap((shape) => shape.lengths)];
  return { accountId, seen, newest, referenceLengths: [...new Set(lengths)].filter((length) => length !== null) };
}

/** A query for the account's entries or lines that are in no live match. */
export function unmatchedSql(side: Side, { accountId, seen }: Scope): Sql {
  const [table, id, placements] = [raw(TABLES[side]), raw(`${side}_id`), raw(`${side}_placements`)];
  const added = sql`
    select * from ${table} r where account_id = ${accountId} and id > ${seen[side]} and not exists (
      select from ${placements} p where p.${id} = r.id and p.${id} > ${seen[side]} and p.match_id is not null)`;
  if (seen[side] === "0") return added;
  return sql`${added}
    union all
    select * from ${table} r where id = any(array(
        select open from matching_states, unnest(${raw(`open_${side}_ids`)}) open
        where account_id = ${accountId} and open <= ${seen[side]}))
      and (select match_id from ${placements} where ${id} = r.id) is null`;
}

/** Fills `open_entries` and `open_lines` with what is still unmatched. */
export async function listOpenRows(tx: Tx, scope: Scope): Promise<void> {
  const columns = sql`id, day, status, net, currency, party_key`;
  await tempTable(tx, "open_entries", sql`select ${columns} from (${unmatchedSql("entry", scope)}) e`);
  await tempTable(tx, "open_lines", sql`select ${columns} from (${unmatchedSql("line", scope)}) l`);
}

export async function saveScope(tx: Tx, { accountId, newest, referenceLengths }: Scope): Promise<void> {
  const stillOpen = (table: string, ids: string): Sql => sql`array(
    select id from ${raw(table)} except select unnest(${raw(ids)}) from found where rule is not null)`;
  await tx.execute(sql`delete from matching_states where account_id = ${accountId}`);
  await tx.execute(sql`
    insert into matching_states values (${accountId}, ${newest.entry}, ${newest.line},
      ${stillOpen("open_entries", "entry_ids")}, ${stillOpen("open_lines", "line_ids")}, ${referenceLengths})`);
}
