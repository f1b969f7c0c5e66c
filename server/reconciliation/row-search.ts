import { containing, type Sql, sql } from "@/server/db/sql";
import { wholeIfMaskedSql } from "@/server/masking/whole-words";
import { Decimal } from "@/server/money/decimal";
import { partyKey } from "@/server/parties";
import { referenceKey } from "@/server/references";
import type { Side } from "./sides";

/** Whether a ledger entry or statement line `r` has the text in a reference, its counterparty, description or amount. */
export function rowHasSql(side: Side, text: string): Sql {
  const references =
    side === "entry"
      ? sql`concat_ws(' ', r.reference_key, r.provider_key, r.batch_key)`
      : sql`array_to_string(r.ref_keys, ' ')`;
  const party = partyKey(text);
  const amount = Decimal.tryParse(text.replaceAll(",", ""))?.abs().toString() ?? null;
  return sql`(${references} like ${containing(referenceKey(text))}
    or (r.description ilike ${containing(text)} and ${wholeIfMaskedSql(sql`r.description`, [text])})
    or (r.party_key like ${party && containing(party)} and ${wholeIfMaskedSql(sql`r.party_key`, [party ?? ""])})
    or ${amount}::numeric in (abs(r.amount), abs(r.net)))`;
}

/** Whether a match or break `g` holds a row that has the text. */
export function groupHasSql(text: string): Sql {
  return sql`(exists (select from ledger_entries r where r.id = any(g.entry_ids) and ${rowHasSql("entry", text)})
    or exists (select from statement_lines r where r.id = any(g.line_ids) and ${rowHasSql("line", text)}))`;
}
