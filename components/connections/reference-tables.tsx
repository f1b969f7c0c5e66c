"use client";

import { useQuery } from "@tanstack/react-query";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { CONTROL, Options } from "@/components/ui/fields";
import { Empty, Loaded } from "@/components/ui/states";
import { TextTable } from "./text-table";

export function ReferenceTables({ id }: { id: number }): ReactNode {
  const query = useQuery(useTRPC().connections.referenceTables.queryOptions({ id }));
  const [{ table: chosen, q }, set] = useQueryStates({ table: parseAsString, q: parseAsString });
  return (
    <Loaded query={query}>
      {(tables) => {
        const table = tables.find(({ name }) => name === chosen) ?? tables[0];
        if (!table) return <Empty title="Nothing fetched yet">Run “Reference data” under Activity.</Empty>;
        return (
          <TextTable table={table} q={q} onSearch={(text) => set({ q: text })}>
            <select
              aria-label="Table"
              className={`${CONTROL} h-8`}
              value={table.name}
              onChange={(event) => set({ table: event.target.value })}
            >
              <Options options={tables.map(({ name }) => ({ value: name, label: name }))} />
            </select>
          </TextTable>
        );
      }}
    </Loaded>
  );
}
