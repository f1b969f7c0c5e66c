"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsInteger, parseAsString, parseAsStringLiteral, useQueryState, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { DATE_SORTS, FILTER_LABEL } from "@/components/reconciliation/list-filter";
import { LedgerCell, StatementCell } from "@/components/reconciliation/sides";
import { type Outputs, useTRPC } from "@/components/shell/trpc";
import { Toolbar } from "@/components/ui/card";
import { optionsOf } from "@/components/ui/fields";
import { FilterSelect, FilterText } from "@/components/ui/filters";
import { counted, formatAmount } from "@/components/ui/format";
import { DownloadMenu } from "@/components/ui/menu";
import { PagedTable, usePaging } from "@/components/ui/paged-table";
import { Empty } from "@/components/ui/states";
import { useKeys } from "@/components/ui/use-keys";
import { Amount, Day } from "@/components/ui/values";
import { Money } from "@/server/money/money";
import { BREAK_KINDS, BREAK_NAMES } from "@/server/reconciliation/kinds";
import { BreakDetail } from "./break-detail";

const FILTER = {
  account: parseAsInteger,
  kind: parseAsStringLiteral(BREAK_KINDS),
  q: parseAsString,
  sort: parseAsStringLiteral(["oldest", "newest", "largest", "smallest"]).withDefault("oldest"),
};

/** "12 breaks, 340.00 GHS and 15.00 USD at stake". */
export function describeBreaks(counts: Outputs["breaks"]["counts"]): string {
  const stakes = Money.totals(counts.map(({ atStake, currency }) => Money.parse(atStake, currency)));
  const sums = new Intl.ListFormat("en-GB").format(
    stakes.map((sum) => `${formatAmount(sum.toString())} ${sum.currency}`),
  );
  return `${counted(
    counts.reduce((sum, { count }) => sum + count, 0),
    "break",
  )}, ${sums} at stake`;
}

function AccountFilter({
  value,
  onChange,
}: {
  value: number | null;
  onChange: (id: number | null) => void;
}): ReactNode {
  const accounts = useQuery(useTRPC().accounts.list.queryOptions()).data ?? [];
  const options = accounts.map(({ id, name }) => ({ value: String(id), label: name }));
  return (
    <FilterSelect
      label="Account"
      all="All accounts"
      options={options}
      value={value ? String(value) : null}
      onChange={(id) => onChange(id ? Number(id) : null)}
    />
  );
}

/** The open breaks of one account or, without one, of all. J and K step through them. */
export function BreakQueue({ accountId }: { accountId?: number }): ReactNode {
  const trpc = useTRPC();
  const [{ account, kind, q, sort }, setFilter] = useQueryStates(FILTER);
  const [openId, setOpenId] = useQueryState("break");
  const filter = { accountId: accountId ?? account, kind, q };
  const paging = usePaging({ ...filter, sort });
  const query = useQuery(
    trpc.breaks.list.queryOptions({ ...filter, sort, cursor: paging.cursor }, { placeholderData: keepPreviousData }),
  );
  const counts = useQuery(trpc.breaks.counts.queryOptions(filter)).data;

  const rows = query.data?.data ?? [];
  const position = rows.findIndex((row) => row.id === openId);
  const opener = (row?: { id: string }): (() => void) | undefined => row && (() => void setOpenId(row.id));
  const [previous, next] = [opener(rows[position - 1]), opener(rows[position + 1])];
  useKeys({ k: previous, j: next });

  return (
    <>
      <Toolbar
        end={
          rows.length > 0 && (
            <DownloadMenu covers="Every break of this filter" path="/api/exports/breaks" params={filter} />
          )
        }
      >
        <FilterText label={FILTER_LABEL} value={q} onChange={(text) => setFilter({ q: text })} />
        {!accountId && <AccountFilter value={account} onChange={(id) => setFilter({ account: id })} />}
        <FilterSelect
          label="Kind"
          all="All kinds"
          options={optionsOf(BREAK_NAMES)}
          value={kind}
          onChange={(value) => setFilter({ kind: value })}
        />
      </Toolbar>
      <PagedTable
        label="Breaks"
        query={query}
        paging={paging}
        onOpen={(row) => setOpenId(row.id)}
        isCurrent={(row) => row.id === openId}
        sort={{ value: sort, onChange: (value) => setFilter({ sort: FILTER.sort.parse(value) }) }}
        summary={counts && `${describeBreaks(counts)}. Press J and K to step through them.`}
        empty={
          kind || q || account ? (
            <Empty title="No open break fits this filter">Clear the filters to see them all.</Empty>
          ) : (
            <Empty title="No open breaks">A break opens when an imported statement and the ledger disagree.</Empty>
          )
        }
        columns={[
          { header: "Date", sorts: DATE_SORTS, cell: (row) => <Day day={row.day} /> },
          {
            header: "Kind",
            cell: (row) => (
              <button type="button" className="font-medium hover:underline" onClick={opener(row)}>
                {BREAK_NAMES[row.kind]}
              </button>
            ),
          },
          !accountId && { header: "Account", cell: (row) => row.account },
          { header: "Ledger", cell: (row) => <LedgerCell sides={row} /> },
          { header: "Statement", fill: true, cell: (row) => <StatementCell sides={row} /> },
          {
            header: "Difference",
            right: true,
            sorts: { ascending: "smallest", descending: "largest" },
            cell: (row) => <Amount amount={row.difference} currency={row.currency} />,
          },
        ]}
      />
      {openId && <BreakDetail id={openId} onPrevious={previous} onNext={next} onClose={() => setOpenId(null)} />}
    </>
  );
}
