"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Outputs, useTRPC } from "@/components/shell/trpc";
import { StatusBadge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Link } from "@/components/ui/link";
import { Empty, Loaded } from "@/components/ui/states";
import { Table } from "@/components/ui/table";
import { Age, Amount } from "@/components/ui/values";
import { PARTY_NAMES } from "@/server/compliance/kinds";
import { partiesOf } from "./case-badges";

type Found = Omit<Outputs["cases"]["otherPayments"][number], "role">;

interface CustomerPaymentsProps {
  title: string;
  found: Found;
  /** A button for each payment. */
  tool?: (payment: Found["payments"][number]) => ReactNode;
}

export function CustomerPayments({ title, found, tool }: CustomerPaymentsProps): ReactNode {
  const how = found.foundBy === "phone" ? "By phone number" : "By name, so possibly other people";
  return (
    <Card title={title} aside={<span className="text-muted">{found.more ? `${how}, the newest only` : how}</span>}>
      {found.payments.length === 0 ? (
        <Empty title="None at any provider" />
      ) : (
        <Table
          label={title}
          rows={found.payments}
          rowKey={({ id }) => id}
          columns={[
            {
              header: "Payment",
              fill: true,
              cell: (row) => (
                <>
                  <Link href={`/transactions/${row.id}`} className="link font-mono text-xs">
                    {row.reference ?? "Open"}
                  </Link>{" "}
                  {row.connection}
                  <div className="truncate text-muted text-xs">{partiesOf(row)}</div>
                </>
              ),
            },
            { header: "Made", cell: (row) => <Age at={row.createdAt} /> },
            { header: "Status", cell: (row) => <StatusBadge status={row.status} /> },
            { header: "Amount", right: true, cell: (row) => <Amount amount={row.amount} currency={row.currency} /> },
            tool !== undefined && { header: "Case", hideHeader: true, cell: tool },
          ]}
        />
      )}
    </Card>
  );
}

export function OtherPayments({ caseId }: { caseId: string }): ReactNode {
  const query = useQuery(useTRPC().cases.otherPayments.queryOptions({ id: caseId }));
  return (
    <Loaded query={query}>
      {(parties) =>
        parties.map(({ role, ...found }) => (
          <CustomerPayments
            key={role}
            title={`${PARTY_NAMES[role]}'s ${role === "customer" ? "" : "other "}payments`}
            found={found}
          />
        ))
      }
    </Loaded>
  );
}
