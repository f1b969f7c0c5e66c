"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { Toolbar } from "@/components/ui/card";
import { optionsOf } from "@/components/ui/fields";
import { FilterSelect, FilterText } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { PagedTable, usePaging } from "@/components/ui/paged-table";
import { Empty } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { useKeys } from "@/components/ui/use-keys";
import { Age, Amount, Blank } from "@/components/ui/values";
import { CASE_KINDS, CASE_VIEWS } from "@/server/compliance/kinds";
import { CaseBadges, type CaseRow, partiesOf } from "./case-badges";
import { QUEUE_FILTER, VIEWS, withFilter } from "./queue-filter";

const REFRESH_MS = 15_000;

const EMPTY = {
  open: ["No case needs a review", "Cases open by themselves for held payments and unverified identities."],
  waiting: ["No case is waiting", "A case waits here for an approver, or for the provider to end its hold."],
  snoozed: ["No case is snoozed", "Snooze a case to take it out of the queue for a while."],
  closed: ["No case is closed yet", "Closed cases stay here for good, with their evidence."],
} as const;

export function CaseQueue(): ReactNode {
  const trpc = useTRPC();
  const router = useRouter();
  const [filter, setFilter] = useQueryStates(QUEUE_FILTER);
  const { view, kind, assignee, flag, q } = filter;
  const paging = usePaging(filter);
  const { cursor } = paging;
  const query = useQuery(
    trpc.cases.list.queryOptions(
      { ...filter, cursor },
      { placeholderData: keepPreviousData, refetchInterval: REFRESH_MS },
    ),
  );
  const counts = useQuery(trpc.cases.counts.queryOptions(undefined, { refetchInterval: REFRESH_MS })).data;
  const reviewers = useQuery(trpc.cases.reviewers.queryOptions()).data ?? [];
  const hrefOf = ({ id }: CaseRow): string => withFilter(`/compliance/${id}`, { ...filter, cursor });
  const first = query.data?.data[0];
  useKeys({ j: first && (() => router.push(hrefOf(first))) });

  return (
    <>
      <Tabs
        label="Cases"
        tabs={VIEWS.map((name) => ({
          href: withFilter("/compliance", { view: name }),
          label: CASE_VIEWS[name].name,
          count: name === "closed" ? undefined : counts?.[name],
          current: name === view,
        }))}
      />
      <Toolbar>
        <FilterText label="Case number or reference" value={q} onChange={(text) => setFilter({ q: text })} />
        <FilterSelect
          label="Cause"
          all="All causes"
          options={optionsOf(CASE_KINDS)}
          value={kind}
          onChange={(value) => setFilter({ kind: value })}
        />
        <FilterSelect
          label="Reviewer"
          all="All reviewers"
          options={[
            ...optionsOf({ me: "Mine", nobody: "Unassigned" }),
            ...reviewers.map(({ id, name }) => ({ value: id, label: name })),
          ]}
          value={assignee}
          onChange={(value) => setFilter({ assignee: value })}
        />
        <FilterSelect
          label="Urgency"
          all="Any urgency"
          options={optionsOf({ overdue: "Overdue", escalated: "Escalated" })}
          value={flag}
          onChange={(value) => setFilter({ flag: value })}
        />
      </Toolbar>
      <PagedTable
        label="Cases"
        query={query}
        paging={paging}
        onOpen={(row) => router.push(hrefOf(row))}
        summary={view !== "closed" && "Soonest due first. Press J to open the first."}
        empty={
          kind || assignee || flag || q ? (
            <Empty title="No case fits this filter">Clear the filters to see them all.</Empty>
          ) : (
            <Empty title={EMPTY[view][0]}>{EMPTY[view][1]}</Empty>
          )
        }
        columns={[
          {
            header: "Case",
            fill: true,
            cell: (row) => (
              <>
                <div className="flex items-center gap-2">
                  <Link href={hrefOf(row)} className="font-medium hover:underline">
                    {CASE_KINDS[row.kind]}
                  </Link>
                  <CaseBadges row={row} quiet={view !== "waiting"} />
                </div>
                <div className="truncate text-muted text-xs">
                  {[`Case ${row.id}`, row.connection, row.reference, row.outcome ?? partiesOf(row)]
                    .filter(Boolean)
                    .join(" · ")}
                </div>
              </>
            ),
          },
          { header: "Amount", right: true, cell: (row) => <Amount amount={row.amount} currency={row.currency} /> },
          { header: "Since", cell: (row) => <Age at={row.since} /> },
          view !== "closed" && { header: "Due", cell: (row) => <Age at={row.dueAt} /> },
          view === "snoozed" && { header: "Returns", cell: (row) => <Age at={row.snoozedUntil} /> },
          view === "closed" && { header: "Closed", cell: (row) => <Age at={row.closedAt} /> },
          { header: "Reviewer", cell: (row) => row.assignee ?? <Blank /> },
        ]}
      />
    </>
  );
}
