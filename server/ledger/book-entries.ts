import type { Account } from "@/server/accounts/accounts";
import { type CopyValue, copyInto, emptyTempTable, tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import { AppError } from "@/server/errors";
import { Decimal } from "@/server/money/decimal";
import { Money } from "@/server/money/money";
import { partyKey } from "@/server/parties";
import { releaseRows } from "@/server/reconciliation/release-rows";
import { referenceKey } from "@/server/references";
import type { Row } from "@/server/statements/read/types";
import { mayMoveSql } from "./status-moves";

/** Where the other half of an entry goes when the core system names no account for it. */
const DEFAULT_COUNTER_ACCOUNT = "Customer funds";

export type NewEntry = Omit<Row, "statusText" | "references" | "balance">;

export interface EntrySource {
  importId: number | null;
  /** Names an entry's place in the input for an error: "Line 7". */
  place: (line: number) => string;
  produce: (write: (entries: readonly NewEntry[]) => Promise<void>) => Promise<void>;
}

export interface Stored {
  added: number;
  updated: number;
  /** Rows whose status in the input was older than the stored one, and was left aside. */
  stale: number;
}

const STAGED_COLUMNS = `line int, day date, at timestamptz, status status, reference text, reference_key text,
  provider_reference text, provider_key text, batch text, batch_key text, amount numeric, fee numeric, net numeric,
  currency text, counterparty text, party_key text, kind text, description text, counter_account text`;

function staged(entry: NewEntry, account: Account): CopyValue[] {
  const fee = entry.fee ?? Decimal.ZERO;
  const net = new Money(entry.amount.minus(fee), entry.currency ?? account.currency).rounded();
  const withKey = (text: string | null): CopyValue[] => (text ? [text, referenceKey(text)] : [null, null]);
  return [
    entry.line,
    entry.day,
    entry.at,
    entry.status,
    ...withKey(entry.reference),
    ...withKey(entry.providerReference),
    ...withKey(entry.batch),
    entry.amount.toString(),
    fee.toString(),
    net.toString(),
    net.currency,
    entry.counterparty,
    entry.counterparty && partyKey(entry.counterparty),
    entry.kind,
    entry.description,
    entry.counterAccount ?? DEFAULT_COUNTER_ACCOUNT,
  ];
}

async function refuseRepeats(tx: Tx, place: EntrySource["place"]): Promise<void> {
  const [repeat] = await tx.query<{ reference: string; first: number; last: number }>(sql`
    select min(reference) as reference, min(line) as first, max(line) as last
    from staged_entries group by reference_key having count(*) > 1 order by last limit 1`);
  if (!repeat) return;
  throw new AppError(
    "invalid",
    `${place(repeat.last)}: the reference "${repeat.reference}" is also on ${place(repeat.first).toLowerCase()}. Each entry needs its own.`,
  );
}

async function refuseChanges(tx: Tx, place: EntrySource["place"]): Promise<void> {
  const [change] = await tx.query<{ line: number; reference: string; difference: string }>(
    sql`select line, reference, difference from known_entries where difference is not null order by line limit 1`,
  );
  if (!change) return;
  throw new AppError(
    "conflict",
    `${place(change.line)}: "${change.reference}" is already booked with ${change.difference}. A booked entry never changes; book the correction as a new entry.`,
  );
}

/**
 * Books the entries that are new, by reference. Known ones may move on in status and gain a provider reference or
 * batch; any other difference refuses them all. The caller holds the account's lock.
 */
export async function bookEntries(tx: Tx, account: Account, source: EntrySource): Promise<Stored> {
  await emptyTempTable(tx, "staged_entries", STAGED_COLUMNS);
  await copyInto(tx, "staged_entries", (write) =>
    source.produce((entries) => write(entries.map((entry) => staged(entry, account)))),
  );
  await tx.execute(sql`analyze staged_entries (line, reference_key)`);
  await refuseRepeats(tx, source.place);

  const earlier = sql`array(select from_status from ledger_status_changes where entry_id = e.id)`;
  await tempTable(
    tx,
    "known_entries",
    sql`select e.id, s.line, s.reference, s.status, s.provider_reference, s.provider_key, s.batch, s.batch_key,
      s.status <> e.status as status_differs,
      ${mayMoveSql(sql`e.status`, sql`s.status`, earlier)} as moves,
      (e.provider_key is null and s.provider_key is not null) or (e.batch_key is null and s.batch_key is not null) as fills,
      case
        when s.currency <> e.currency then format('the currency %s, not %s', e.currency, s.currency)
        when s.amount <> e.amount then format('the amount %s, not %s', trim_scale(e.amount), trim_scale(s.amount))
        when s.fee <> e.fee then format('the fee %s, not %s', trim_scale(e.fee), trim_scale(s.fee))
        when s.day <> e.day then format('the date %s, not %s', e.day, s.day)
        when s.provider_key <> e.provider_key
          then format('the provider reference %s, not %s', e.provider_reference, s.provider_reference)
        when s.batch_key <> e.batch_key then format('the batch %s, not %s', e.batch, s.batch)
      end as difference
    from staged_entries s join ledger_entries e on e.reference_key = s.reference_key and e.account_id = ${account.id}`,
  );
  await refuseChanges(tx, source.place);

  await releaseRows(tx, "entry", sql`select id from known_entries where moves`, "The entry's status changed");
  const updated = await tx.execute(sql`
    update ledger_entries e set status = case when k.moves then k.status else e.status end,
      provider_reference = coalesce(e.provider_reference, k.provider_reference),
      provider_key = coalesce(e.provider_key, k.provider_key),
      batch = coalesce(e.batch, k.batch), batch_key = coalesce(e.batch_key, k.batch_key)
    from known_entries k where k.id = e.id and (k.moves or k.fills)`);

  const columns = sql`day, at, status, reference, reference_key, provider_reference, provider_key, batch, batch_key,
    amount, fee, net, currency, counterparty, party_key, kind, description, counter_account`;
  const added = await tx.execute(sql`
    insert into ledger_entries (account_id, import_id, ${columns})
    select ${account.id}, ${source.importId}, ${columns} from staged_entries s
    where not exists (select from known_entries k where k.reference = s.reference)`);

  const { stale } = await tx.one<{ stale: number }>(
    sql`select count(*)::int as stale from known_entries where status_differs and not moves`,
  );
  return { added, updated, stale };
}
