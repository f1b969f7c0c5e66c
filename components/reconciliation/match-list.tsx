"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsBoolean, parseAsStringLiteral, useQueryStates } from "nuqs";
import { type ReactNode, useState } from "react";
import { type Outputs, useTRPC } from "@/components/shell/trpc";
import { Toolbar } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { optionsOf } from "@/components/ui/fields";
import { FilterSelect, FilterText } from "@/components/ui/filters";
import { formatAmount, isZero } from "@/components/ui/format";
import { PagedTable, usePaging } from "@/components/ui/paged-table";
import { Empty } from "@/components/ui/states";
import { Amount, Blank, Day } from "@/components/ui/values";
import { MATCH_RULES, RULE_NAMES } from "@/server/reconciliation/kinds";
import { totals } from "./compare-sides";
import { DATE_SORTS, FILTER_LABEL, LIST_FILTER } from "./list-filter";
import { SideBySide } from "./side-by-side";
import { LedgerCell, StatementCell } from "./sides";

type Match = Outputs["reconciliation"]["matches"]["data"][number];

const FILTER = { ...LIST_FILTER, rule: parseAsStringLiteral(MATCH_RULES), tolerated: parseAsBoolean };

function explain({ rule, evidence, entries, difference, currency }: Match): string {
  const spellings = entries.flatMap((entry) => [entry.reference, entry.providerReference, entry.batch]);
  const shared = spellings.find((text) => text?.toLowerCase() === evidence) ?? evidence;
  const why = {
    reference: `Both sides carry the reference ${shared}.`,
    batch: `The statement's reference ${shared} is the batch of these entries.`,
    description: `The statement's description holds the reference ${shared}.`,
    sole_candidate: `No reference is shared, but this is the only entry and the only line with this net for ${shared} around that date.`,
    manual: "A person matched these rows.",
    adjustment: "An approved adjustment booked the difference.",
    booking_rule: "A rule booked the entry for this line.",
  }[rule];
  return `${why} ${isZero(difference) ? "The nets agree." : `The difference of ${formatAmount(difference)} ${currency} is tolerated.`}`;
}

function Net({ match }: { match: Match }): ReactNode {
  const [net] = match.lines.length === match.lineCount ? totals(match.lines, "net") : [];
  return net ? <Amount {...net.toJSON()} /> : <Blank />;
}

export function MatchList({ accountId }: { accountId: number }): ReactNode {
  const [filter, setFilter] = useQueryStates(FILTER);
  const [open, setOpen] = useState<Match | null>(null);
  const paging = usePaging(filter);
  const query = useQuery(
    useTRPC().reconciliation.matches.queryOptions(
      { accountId, ...filter, cursor: paging.cursor },
      { placeholderData: keepPreviousData },
    ),
  );
  return (
    <>
      <Toolbar>
        <FilterText label={FILTER_LABEL} value={filter.q} onChange={(q) => setFilter({ q })} />
        <FilterSelect
          label="Rule"
          all="All rules"
          options={optionsOf(RULE_NAMES)}
          value={filter.rule}
          onChange={(rule) => setFilter({ rule })}
        />
        <FilterSelect
          label="Difference"
          all="Exact or tolerated"
          options={[{ value: "tolerated", label: "Tolerated only" }]}
          value={filter.tolerated ? "tolerated" : null}
          onChange={(value) => setFilter({ tolerated: value ? true : null })}
        />
      </Toolbar>
      <PagedTable
        label="Matches"
        query={query}
        paging={paging}
        onOpen={setOpen}
        sort={{ value: filter.sort, onChange: (sort) => setFilter({ sort: FILTER.sort.parse(sort) }) }}
        empty={<Empty title="No matches here">Clear the filters, or import both a ledger and a statement.</Empty>}
        columns={[
          { header: "Date", sorts: DATE_SORTS, cell: (match) => <Day day={match.day} /> },
          {
            header: "Matched by",
            cell: (match) => (
              <button type="button" className="font-medium hover:underline" onClick={() => setOpen(match)}>
                {RULE_NAMES[match.rule]}
              </button>
            ),
          },
          { header: "Ledger", cell: (match) => <LedgerCell sides={match} /> },
          { header: "Statement", fill: true, cell: (match) => <StatementCell sides={match} /> },
          Boolean(query.data?.data.some((match) => !isZero(match.difference))) && {
            header: "Tolerated",
            right: true,
            cell: (match) => <Amount amount={match.difference} currency={match.currency} />,
          },
          { header: "Net", right: true, cell: (match) => <Net match={match} /> },
        ]}
      />
      {open && (
        <Dialog
          shape="side"
          title={`Matched by ${RULE_NAMES[open.rule].toLowerCase()}`}
          description={explain(open)}
          onClose={() => setOpen(null)}
        >
          <SideBySide sides={open} />
        </Dialog>
      )}
    </>
  );
}
