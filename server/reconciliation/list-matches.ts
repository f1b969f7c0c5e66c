import { z } from "zod";
import { getAccount } from "@/server/accounts/accounts";
import { db } from "@/server/db/client";
import { fetchPage, type Page, pageInput } from "@/server/db/paging";
import { allOf, sql } from "@/server/db/sql";
import { searchText, smallId } from "@/server/input";
import { Money } from "@/server/money/money";
import { MATCH_RULES, type MatchRule } from "./kinds";
import { groupHasSql } from "./row-search";
import { type Members, type Sides, withSides } from "./row-views";

export const accountListInput = pageInput.extend({
  accountId: smallId,
  q: searchText.nullish(),
  sort: z.enum(["oldest", "newest"]).default("newest"),
});

export const listMatchesInput = accountListInput.extend({
  rule: z.enum(MATCH_RULES).nullish(),
  tolerated: z.boolean().nullish(),
});

interface MatchRow {
  id: string;
  rule: MatchRule;
  day: string;
  evidence: string | null;
  difference: string;
}

export type MatchView = MatchRow & Sides & { currency: string };

export async function listMatches(input: z.infer<typeof listMatchesInput>): Promise<Page<MatchView>> {
  const { currency } = await getAccount(db(), input.accountId);
  const where = allOf(
    sql`g.account_id = ${input.accountId} and g.ended_at is null`,
    input.rule && sql`g.rule = ${input.rule}`,
    input.tolerated && sql`g.difference <> 0`,
    input.q && groupHasSql(input.q),
  );
  const page = await fetchPage<MatchRow & Members>(
    db(),
    sql`select id, rule, day, evidence, difference, entry_ids as "entryIds", line_ids as "lineIds" from matches g where ${where}`,
    { by: "day", type: "date", descending: input.sort === "newest" },
    input,
  );
  const matches = await withSides(db(), page.data);
  const data = matches.map((row) => ({
    ...row,
    currency,
    difference: Money.parse(row.difference, currency).toString(),
  }));
  return { ...page, data };
}
