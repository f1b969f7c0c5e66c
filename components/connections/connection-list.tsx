"use client";

import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { counted } from "@/components/ui/format";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page-header";
import { Empty, Loaded } from "@/components/ui/states";
import { Table } from "@/components/ui/table";
import { Age } from "@/components/ui/values";
import { Health } from "./health";
import { NewConnectionDialog } from "./new-connection-dialog";

export function ConnectionList(): ReactNode {
  const router = useRouter();
  const [adding, setAdding] = useState(false);
  const whyNot = useViewer().whyNot("connections:manage");
  const query = useQuery(useTRPC().connections.list.queryOptions(undefined, { refetchInterval: 15_000 }));
  return (
    <>
      <PageHeader
        title="Connections"
        actions={
          <Button variant="primary" whyNot={whyNot} onClick={() => setAdding(true)}>
            <Plus aria-hidden />
            New connection
          </Button>
        }
      >
        The providers that Settledesk reads payments and balances from.
      </PageHeader>
      <Card>
        <Loaded query={query}>
          {(rows) =>
            rows.length === 0 ? (
              <Empty title="No connections yet">Add one with the credentials that your provider issued.</Empty>
            ) : (
              <Table
                label="Connections"
                rows={rows}
                rowKey={(row) => row.id}
                onOpen={(row) => router.push(`/connections/${row.id}`)}
                columns={[
                  {
                    header: "Connection",
                    cell: (row) => (
                      <Link href={`/connections/${row.id}`} className="font-medium hover:underline">
                        {row.name}
                      </Link>
                    ),
                  },
                  { header: "Provider", cell: (row) => row.providerName },
                  { header: "Accounts", cell: (row) => row.accounts.map(({ name }) => name).join(", ") },
                  {
                    header: "Health",
                    fill: true,
                    cell: (row) => (
                      <>
                        <Health connection={row} />{" "}
                        <span className="text-muted">
                          {row.error ?? (row.failedCallbacks > 0 && counted(row.failedCallbacks, "failed callback"))}
                        </span>
                      </>
                    ),
                  },
                  { header: "Last sync", cell: (row) => <Age at={row.syncedTo} /> },
                ]}
              />
            )
          }
        </Loaded>
      </Card>
      {adding && <NewConnectionDialog onClose={() => setAdding(false)} />}
    </>
  );
}
