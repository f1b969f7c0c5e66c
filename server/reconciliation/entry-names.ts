import { type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";
import type { Scope } from "./scope";

export type KeyKind = "reference" | "provider" | "batch";

const { entriesSharingReference, batchEntries } = LIMITS.matching;

const ENTRY = sql`id, day, status, net, currency, batch_key is not null as batched, reference_key, provider_key`;

/** `among` is a condition on the column that holds the key. */
const NAMES: Record<KeyKind, (entries: Sql, among: (column: Sql) => Sql, whole: boolean) => Sql> = {
  reference: (entries, among, whole) =>
    sql`select reference_key as key, ${ENTRY} from ${entries} and ${whole ? sql`true` : among(sql`reference_key`)}`,
  provider: (entries, among) => sql`
    select provider_key as key, ${ENTRY}
    from (select *, count(*) over (partition by provider_key) as sharing from ${entries} and ${among(sql`provider_key`)}) e
    where sharing <= ${entriesSharingReference} and provider_key <> reference_key`,
  batch: (entries, among) => sql`
    select batch_key, null::bigint, null::date, null::status, null::numeric, null, false, null, null
    from ${entries} and batch_key is not null and ${among(sql`batch_key`)} group by 1 having count(*) <= ${batchEntries}`,
};

/**
 * A query for the keys of the account's entries that may be among `keys`, each with the entry that it names or, for
 * a batch, none. The first matching reads the whole ledger. Later ones look up only their own keys.
 */
export function namesSql({ accountId, seen }: Scope, keys: Sql, kinds: readonly KeyKind[]): Sql {
  const whole = seen.line === "0";
  // `+ 0` keeps the planner from walking the account's own index for each key.
  const entries = sql`ledger_entries where ${whole ? sql`account_id` : sql`account_id + 0`} = ${accountId}`;
  const among = (column: Sql): Sql =>
    whole ? sql`${column} in (select key from (${keys}) k)` : sql`${column} = d.key`;
  const names = kinds
    .map((kind) => NAMES[kind](entries, among, whole))
    .reduce((all, one) => sql`${all} union all ${one}`);
  return whole
    ? names
    : sql`select e.* from (select distinct key from (${keys}) k order by 1) d, lateral (${names} offset 0) e`;
}
