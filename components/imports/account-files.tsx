"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { RunStatus } from "@/components/reconciliation/run-status";
import { useTRPC } from "@/components/shell/trpc";
import { PageHeader } from "@/components/ui/page-header";
import { Loaded } from "@/components/ui/states";
import { ImportList } from "./import-list";
import { LayoutList } from "./layout-list";
import { SourceCard } from "./source-card";

export function AccountFiles({ accountId }: { accountId: number }): ReactNode {
  const account = useQuery(useTRPC().accounts.get.queryOptions({ accountId }));
  return (
    <Loaded query={account}>
      {({ name, timeZone }) => (
        <>
          <PageHeader title="Files and source" back={{ href: `/reconciliation/${accountId}`, label: name }} />
          <RunStatus accountId={accountId} />
          <SourceCard accountId={accountId} timeZone={timeZone} />
          <ImportList accountId={accountId} />
          <LayoutList accountId={accountId} />
        </>
      )}
    </Loaded>
  );
}
