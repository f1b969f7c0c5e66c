import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import pg from "pg";
import copyStreams from "pg-copy-streams";

/** Seconds for plain SQL to copy both files into indexed tables, join on the reference and store the pairs. */
export async function timeFloor(url, files) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`
    create table entries (id bigserial primary key, reference text unique, provider_reference text, batch text,
      booked_at timestamptz, amount numeric, fee numeric, currency text, status text, counterparty text, description text);
    create table lines (id bigserial primary key, at timestamptz, provider_reference text, reference text,
      counterparty text, description text, debit numeric, credit numeric, fee numeric, currency text, status text);
    create index on lines (reference);
    create table pairs (id bigserial primary key, entry_id bigint unique, line_id bigint unique)`);
  const copy = (target, path) =>
    pipeline(createReadStream(path), client.query(copyStreams.from(`copy ${target} from stdin csv header`)));

  const began = performance.now();
  await client.query("begin; set local work_mem = '256MB'");
  await copy(
    "entries (reference, provider_reference, batch, booked_at, amount, fee, currency, status, counterparty, description)",
    files.ledger,
  );
  await copy(
    "lines (at, provider_reference, reference, counterparty, description, debit, credit, fee, currency, status)",
    files.statement,
  );
  await client.query(`
    analyze entries, lines;
    insert into pairs (entry_id, line_id) select e.id, min(l.id) from entries e join lines l using (reference) group by e.id;
    commit`);
  const seconds = (performance.now() - began) / 1000;
  await client.query("drop table entries, lines, pairs; checkpoint");
  await client.end();
  return seconds;
}
