import { tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";

/**
 * What makes two rows the same line. The status is left out because it moves on, and the balance because it shifts
 * when a provider inserts a late row.
 */
const IDENTITY = sql`md5(row(l.day, l.at, trim_scale(l.amount), trim_scale(coalesce(l.fee, 0)), l.currency, l.ref_keys,
  l.party_key, lower(regexp_replace(l.description, '\\s+', ' ', 'g')))::text)`;

/**
 * Fills `known_lines` with the rows of `staged_lines` that the account already has. Identical rows are paired one
 * to one, so a file with three of them adds one to an account with two.
 */
export async function pairKnownLines(tx: Tx, accountId: number): Promise<void> {
  const { first, last } = await tx.one<{ first: string | null; last: string | null }>(
    sql`select min(day) as first, max(day) as last from staged_lines`,
  );
  const stored = await tempTable(
    tx,
    "stored_identities",
    sql`select l.id, ${IDENTITY} as identity, l.status, l.balance,
        (l.day = i.last_day and l.day = ${first}) or (l.day = i.first_day and l.day = ${last}) as at_seam
      from statement_lines l join imports i on i.id = l.import_id
      where l.account_id = ${accountId} and l.day between ${first} and ${last}`,
  );
  await tempTable(
    tx,
    "staged_identities",
    sql`select l.position, ${IDENTITY} as identity, l.status, l.balance from staged_lines l where ${stored > 0}`,
  );

  // Where one file ends and the next begins, each may hold only a part of the day. There, a different running
  // balance shows that a look-alike is another payment.
  await tx.execute(sql`
    delete from stored_identities l where at_seam and balance is not null
      and exists (select from staged_identities where balance is not null)
      and not exists (select from staged_identities s where s.identity = l.identity and s.balance = l.balance)`);

  await tempTable(
    tx,
    "known_lines",
    sql`with balances as (select distinct identity, balance from stored_identities)
      select s.position, l.id, false as status_differs
      from (select position, identity, status,
              row_number() over (partition by identity, status order by b.balance is null, position) as nth
            from staged_identities left join balances b using (identity, balance)) s
      join (select id, identity, status, row_number() over (partition by identity, status order by id) as nth
            from stored_identities) l using (identity, status, nth)`,
  );
  await tx.execute(sql`
    insert into known_lines select s.position, l.id, true
    from (select position, identity, row_number() over (partition by identity order by position) as nth
          from staged_identities s where not exists (select from known_lines k where k.position = s.position)) s
    join (select id, identity, row_number() over (partition by identity order by id) as nth
          from stored_identities l where not exists (select from known_lines k where k.id = l.id)) l
    using (identity, nth)`);
}
