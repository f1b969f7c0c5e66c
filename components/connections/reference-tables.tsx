"use client";

import { useQuery } from "@tanstack/react-query";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { Toolbar } from "@/components/ui/card";
import { CONTROL, Options } from "@/components/ui/fields";
import { FilterText } from "@/components/ui/filters";
import { formatCount } from "@/components/ui/format";
import { Empty, Loaded } from "@/components/ui/states";
import { Table } from "@/components/ui/table";
import { Age } from "@/components/ui/values";
import { LIMITS } from "@/server/limits";
import { plainWords } from "@/server/parties";

export function ReferenceTables({ id }: { id: number }): ReactNode {
  const query = useQuery(useTRPC().connections.referenceTables.queryOptions({ id }));
  const [{ table: chosen, q }, set] = useQueryStates({ table: parseAsString, q: parseAsString });
  return (
    <Loaded query={query}>
      {(tables) => {
        const table = tables.find(({ name }) => name === chosen) ?? tables[0];
        if (!table) return <Empty title="Nothing fetched yet">Run “Reference data” under Activity.</Empty>;
        const found = [...table.rows.entries()].filter(([, cells]) =>
          plainWords(cells.join(" ")).includes(plainWords(q ?? "")),
        );
        const rows = found.slice(0, LIMITS.page.mostRows);
        return (
          <>
            <Toolbar
              end={
                <span className="text-muted">
                  {formatCount(rows.length)} of {formatCount(table.rows.length)}, fetched <Age at={table.fetchedAt} />
                </span>
              }
            >
              <select
                aria-label="Table"
                className={`${CONTROL} h-8`}
                value={table.name}
                onChange={(event) => set({ table: event.target.value })}
              >
                <Options options={tables.map(({ name }) => ({ value: name, label: name }))} />
              </select>
              <FilterText label="Find in this table" value={q} onChange={(text) => set({ q: text })} />
            </Toolbar>
            <Table
              label={table.name}
              rows={rows}
              rowKey={([place]) => place}
              columns={table.columns.map((header, column) => ({ header, cell: ([, cells]) => cells[column] }))}
            />
          </>
        );
      }}
    </Loaded>
  );
}
