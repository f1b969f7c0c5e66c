"use client";

import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { Empty, Loaded } from "@/components/ui/states";
import { AccountTable } from "./account-table";
import { NewAccountDialog } from "./new-account-dialog";

export function AccountList(): ReactNode {
  const accounts = useQuery(useTRPC().accounts.list.queryOptions());
  const [adding, setAdding] = useState(false);
  const add = (
    <Button variant="primary" whyNot={useViewer().whyNot("accounts:manage")} onClick={() => setAdding(true)}>
      <Plus aria-hidden />
      New account
    </Button>
  );
  return (
    <>
      <PageHeader title="Reconciliation" actions={add}>
        Open an account to import its ledger and statement, and see whether they agree.
      </PageHeader>
      <Card>
        <Loaded query={accounts}>
          {(rows) =>
            rows.length > 0 ? (
              <AccountTable accounts={rows} />
            ) : (
              <Empty title="No accounts yet">
                Start with a new account for each balance that you hold at a provider or a bank.
              </Empty>
            )
          }
        </Loaded>
      </Card>
      {adding && <NewAccountDialog onClose={() => setAdding(false)} />}
    </>
  );
}
