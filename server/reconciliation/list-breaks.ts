import { z } from "zod";
import { db } from "@/server/db/client";
import { fetchPage, type Order, type Page, pageInput } from "@/server/db/paging";
import { allOf, type Sql, sql } from "@/server/db/sql";
import { AppError } from "@/server/errors";
import { searchText, smallId } from "@/server/input";
import { Money } from "@/server/money/money";
import { BREAK_KINDS, type BreakKind } from "./kinds";
import { groupHasSql } from "./row-search";
import { type EntryView, entryViews, type Members, type Sides, withSides } from "./row-views";

export const breakFilter = z.object({
  accountId: smallId.nullish(),
  kind: z.enum(BREAK_KINDS).nullish(),
  q: searchText.nullish(),
});

export const listBreaksInput = breakFilter.extend({
  ...pageInput.shape,
  sort: z.enum(["oldest", "newest", "largest", "smallest"]).default("oldest"),
});

export type BreakFilter = z.infer<typeof breakFilter>;

const ORDERS: Record<z.infer<typeof listBreaksInput>["sort"], Order> = {
  oldest: { by: "day", type: "date" },
  newest: { by: "day", type: "date", descending: true },
  largest: { by: "abs(difference)", type: "numeric", descending: true },
  smallest: { by: "abs(difference)", type: "numeric" },
};

interface BreakRow {
  id: string;
  accountId: number;
  account: string;
  currency: string;
  kind: BreakKind;
  day: string;
  difference: string;
  evidence: string | null;
  endedAt: Date | null;
  endReason: string | null;
}

export type BreakView = BreakRow & Sides;

/** The conditions on a break `g`. */
export function openBreaksSql({ accountId, kind, q }: BreakFilter): Sql {
  return allOf(
    sql`g.ended_at is null`,
    accountId && sql`g.account_id = ${accountId}`,
    kind && sql`g.kind = ${kind}`,
    q && groupHasSql(q),
  );
}

function breaksWhere(where: Sql): Sql {
  return sql`select g.id, g.account_id as "accountId", a.name as account, a.currency, g.kind, g.day, g.difference,
      g.evidence, g.ended_at as "endedAt", g.end_reason as "endReason", g.entry_ids as "entryIds", g.line_ids as "lineIds"
    from breaks g join accounts a on a.id = g.account_id where ${where}`;
}

async function views(rows: (BreakRow & Members)[], most?: number): Promise<BreakView[]> {
  const found = await withSides(db(), rows, most);
  return found.map((row) => ({ ...row, difference: Money.parse(row.difference, row.currency).toString() }));
}

const ROWS_IN_LIST = 3;

export async function listBreaks(input: z.infer<typeof listBreaksInput>): Promise<Page<BreakView>> {
  const page = await fetchPage<BreakRow & Members>(db(), breaksWhere(openBreaksSql(input)), ORDERS[input.sort], input);
  return { ...page, data: await views(page.data, ROWS_IN_LIST) };
}

export async function getBreak(id: string): Promise<BreakView & { related: EntryView[] }> {
  const [found] = await views(await db().query<BreakRow & Members>(breaksWhere(sql`g.id = ${id}`)));
  if (!found) throw new AppError("not_found", "There is no such break.");
  const { ids } = await db().one<{ ids: string[] }>(sql`select related_entry_ids as ids from breaks where id = ${id}`);
  return { ...found, related: [...(await entryViews(db(), ids)).values()] };
}

export interface BreakCount {
  accountId: number;
  kind: BreakKind;
  count: number;
  /** The sum of the differences without their signs, so that breaks don't hide each other. */
  atStake: string;
  currency: string;
  oldest: string;
}

export async function countBreaks(filter: BreakFilter): Promise<BreakCount[]> {
  const rows = await db().query<BreakCount>(sql`
    select g.account_id as "accountId", g.kind, count(*)::int, sum(abs(g.difference)) as "atStake", a.currency, min(g.day) as oldest
    from breaks g join accounts a on a.id = g.account_id where ${openBreaksSql(filter)}
    group by g.account_id, g.kind, a.currency order by g.kind`);
  return rows.map((row) => ({ ...row, atStake: Money.parse(row.atStake, row.currency).toString() }));
}
