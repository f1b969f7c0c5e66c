"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { AccountTable } from "@/components/reconciliation/account-table";
import { useTRPC } from "@/components/shell/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { Empty, Loaded } from "@/components/ui/states";
import { actionNeeds } from "./action-needs";
import { fetchNeeds } from "./fetch-needs";
import { Need } from "./need";
import { ProviderTraffic } from "./provider-traffic";
import { reconciliationNeeds } from "./reconciliation-needs";
import { useCaseNeeds } from "./use-case-needs";
import { usePaymentNeeds } from "./use-payment-needs";
import { usePeriodNeeds } from "./use-period-needs";

export function Overview(): ReactNode {
  const viewer = useViewer();
  const reconciles = viewer.can("reconciliation:view");
  const accounts = useQuery(useTRPC().accounts.list.queryOptions(undefined, { enabled: reconciles }));
  const actions = useQuery(useTRPC().actions.counts.queryOptions());
  const fetching = useQuery(
    useTRPC().sources.problems.queryOptions(undefined, { enabled: viewer.can("reconciliation:import") }),
  );
  const needs = [
    ...(actions.data ? actionNeeds(actions.data) : []),
    ...usePeriodNeeds(),
    ...useCaseNeeds(),
    ...usePaymentNeeds(),
    ...(fetching.data ? fetchNeeds(fetching.data) : []),
    ...(accounts.data ? reconciliationNeeds(accounts.data, viewer.can("reconciliation:import")) : []),
  ];

  const list =
    needs.length > 0 ? (
      <ul className="divide-y">
        {needs.map((need) => (
          <Need key={need.href} {...need} />
        ))}
      </ul>
    ) : (
      <Empty title="Nothing needs you right now">Work for your role shows here as it comes in.</Empty>
    );
  return (
    <>
      <PageHeader title="Overview" />
      <Card title="Needs attention">{reconciles ? <Loaded query={accounts}>{() => list}</Loaded> : list}</Card>
      <ProviderTraffic />
      {accounts.data && accounts.data.length > 0 && (
        <Card title="Accounts">
          <AccountTable accounts={accounts.data} />
        </Card>
      )}
    </>
  );
}
