import type { ReactNode } from "react";
import { CustomerLookUp } from "@/components/compliance/customer-look-up";
import { PageHeader } from "@/components/ui/page-header";
import { requireViewer } from "@/server/api/require-viewer";

export const metadata = { title: "Look up a customer" };

export default async function LookUpPage(): Promise<ReactNode> {
  await requireViewer("compliance:work");
  return (
    <>
      <PageHeader title="Look up a customer" back={{ href: "/compliance", label: "Compliance" }}>
        Their identities, cases and payments at every provider. Each look-up is audited.
      </PageHeader>
      <CustomerLookUp />
    </>
  );
}
