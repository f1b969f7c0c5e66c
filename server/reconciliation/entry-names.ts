import { type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";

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
 * a batch, none. It reads the `whole` ledger, which is quicker for very many keys, or looks each key up.
 */
export function namesSql(accountId: number, keys: Sql, kinds: readonly KeyKind[], whole: boolean): Sql {
  // `+ 0` keeps the planner from walking the account's own index for each key.
  const entries = sql`ledger_entries where ${whole ? sql`account_id` : sql`account_id + 0`} = ${accountId}`;
  const among = (column: Sql): Sql =>
    whole ? sql`${column} in (select key from (${keys}) k)` : sql`${column} = d.key`;
  const names = kinds
    .map((kind) => NAMES[kind](entries, among, whole))
    .reduce((all, one) => sql`${all} union all ${one}`);
  // The last `offset 0` keeps the caller's join out of the loop, where it would be repeated for each key.
  return whole
    ? names
    : sql`select e.* from (select distinct key from (${keys}) k order by 1) d, lateral (${names} offset 0) e offset 0`;
}
