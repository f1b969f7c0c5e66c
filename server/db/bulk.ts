import { once } from "node:events";
import { finished } from "node:stream/promises";
import copyStreams from "pg-copy-streams";
import type { Tx } from "./client";
import { raw, type Sql, sql } from "./sql";

export type CopyValue = string | number | boolean | null | readonly string[];

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

function arrayLiteral(items: readonly string[]): string {
  return `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join(",")}}`;
}

function copyText(value: CopyValue): string {
  if (value === null) return "\\N";
  const text = typeof value === "object" ? arrayLiteral(value) : String(value);
  return SPECIAL.test(text) ? text.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] ?? char) : text;
}

/**
 * Streams rows into `table` with one `COPY`. `produce` calls `write` with a batch at a time, each row's values
 * in the order of the table's columns. The connection can do nothing else meanwhile.
 */
export async function copyInto<T>(
  tx: Tx,
  table: string,
  produce: (write: (rows: readonly (readonly CopyValue[])[]) => Promise<void>) => Promise<T>,
): Promise<T> {
  const stream = tx.client.query(copyStreams.from(`copy ${table} from stdin`));
  const done = finished(stream);
  done.catch(() => undefined);
  try {
    const result = await produce(async (rows) => {
      let text = "";
      for (const row of rows) text += `${row.map(copyText).join("\t")}\n`;
      if (text && !stream.write(text)) await Promise.race([once(stream, "drain"), done]);
    });
    stream.end();
    await done;
    return result;
  } catch (error) {
    stream.destroy(error instanceof Error ? error : undefined);
    throw error;
  }
}

/** Makes a table from a query, for this transaction only, with statistics for the planner. Returns its size. */
export async function tempTable(tx: Tx, name: string, query: Sql): Promise<number> {
  await tx.execute(raw(`drop table if exists pg_temp.${name}`));
  const rows = await tx.execute(sql`create temp table ${raw(name)} on commit drop as ${query}`);
  await tx.execute(raw(`analyze ${name}`));
  return rows;
}

/** Makes an empty table for this transaction only. */
export async function emptyTempTable(tx: Tx, name: string, columns: string): Promise<void> {
  await tx.execute(raw(`drop table if exists pg_temp.${name}; create temp table ${name} (${columns}) on commit drop`));
}

/**
 * Rows written earlier in a transaction aren't in the planner's statistics, and a nested loop chosen for "one row"
 * would then take hours. Hash joins stay linear whatever the estimate.
 */
export async function planForBulk(tx: Tx): Promise<void> {
  await tx.execute(raw("set local enable_nestloop = off; set local work_mem = '128MB'"));
}

const BATCH_ROWS = 5000;
let cursors = 0;

/** A query's rows, a batch at a time. The connection is free between batches. */
export async function* inBatches<Row>(tx: Tx, query: Sql): AsyncGenerator<Row[]> {
  const name = raw(`batches_${++cursors}`);
  await tx.execute(sql`declare ${name} no scroll cursor for ${query}`);
  for (;;) {
    const rows = await tx.query<Row>(sql`fetch ${raw(String(BATCH_ROWS))} from ${name}`);
    if (rows.length === 0) break;
    yield rows;
  }
  await tx.execute(sql`close ${name}`);
}
