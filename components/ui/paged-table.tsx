"use client";

import { clsx } from "clsx";
import { type ReactNode, useState } from "react";
import { Button } from "./button";
import { Loaded, type QueryLike } from "./states";
import { Table, type TableProps } from "./table";

export interface Paging {
  cursor: string | undefined;
  page: number;
  next(cursor: string): void;
  previous(): void;
}

/** The cursors of the pages passed so far. A change of `filter` goes back to the first page. */
export function usePaging(filter: object): Paging {
  const key = JSON.stringify(filter);
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  const cursors = trail.key === key ? trail.cursors : [];
  return {
    cursor: cursors.at(-1),
    page: cursors.length + 1,
    next: (cursor) => setTrail({ key, cursors: [...cursors, cursor] }),
    previous: () => setTrail({ key, cursors: cursors.slice(0, -1) }),
  };
}

export interface PagedTableProps<Row> extends Omit<TableProps<Row>, "rows" | "rowKey"> {
  /** Give the query `placeholderData: keepPreviousData`, so that the rows stay while the next ones load. */
  query: QueryLike<{ data: Row[]; nextCursor: string | null }> & { isPlaceholderData: boolean };
  paging: Paging;
  empty: ReactNode;
  /** At the left of the footer, such as a total. */
  summary?: ReactNode;
}

export function PagedTable<Row extends { id: string }>({
  query,
  paging,
  empty,
  summary,
  ...table
}: PagedTableProps<Row>): ReactNode {
  const waiting = query.isPlaceholderData;
  return (
    <Loaded query={query}>
      {({ data, nextCursor }) => (
        <div aria-busy={waiting} className={clsx("transition-opacity", waiting && "opacity-60 delay-200")}>
          {data.length > 0 ? <Table {...table} rows={data} rowKey={(row) => row.id} /> : empty}
          {(paging.page > 1 || nextCursor || (summary && data.length > 0)) && (
            <div className="flex min-h-12 flex-wrap items-center gap-2 border-t px-4 py-2">
              <div className="mr-auto text-muted">{summary}</div>
              {(paging.page > 1 || nextCursor) && (
                <>
                  <span className="mr-1 text-muted">Page {paging.page}</span>
                  <Button disabled={paging.page === 1} onClick={paging.previous}>
                    Previous
                  </Button>
                  <Button disabled={!nextCursor} onClick={() => nextCursor && !waiting && paging.next(nextCursor)}>
                    Next
                  </Button>
                </>
              )}
            </div>
          )}
        </div>
      )}
    </Loaded>
  );
}
