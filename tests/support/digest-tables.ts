import pg from "pg";

export async function ask(url, query) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(query).finally(() => client.end())).rows;
}

/** One query's value for each table, by the information schema and so apart from the code that backs up. */
async function forEachTable(url, selection) {
  const tables = await ask(
    url,
    `select table_name as name, array_agg(column_name::text) filter (where data_type = 'numeric') as amounts
     from information_schema.tables join information_schema.columns using (table_schema, table_name)
     where table_schema = 'public' and table_type = 'BASE TABLE' and table_name <> '_prisma_migrations' group by 1 order by 1`,
  );
  const parts = tables.map(
    ({ name, amounts }) => `select '${name}' as name, ${selection(amounts ?? [])} as value from "${name}" t`,
  );
  return Object.fromEntries((await ask(url, parts.join(" union all "))).map(({ name, value }) => [name, value]));
}

/** Every row of every table, as text. */
export const allRows = (url) => forEachTable(url, () => "coalesce(array_agg(t::text order by t::text), '{}')");

/** Each table's count of rows and the sum of each of its amounts. */
export const totals = (url) =>
  forEachTable(
    url,
    (amounts) =>
      `jsonb_build_object('count(*)', count(*)${amounts.map((name) => `, '${name}', trim_scale(sum("${name}"))::text`).join("")})`,
  );
