import type { ReactNode } from "react";
import { AccountList } from "@/components/reconciliation/account-list";
import { requireViewer } from "@/server/api/require-viewer";

export const metadata = { title: "Reconciliation" };

export default async function ReconciliationPage(): Promise<ReactNode> {
  await requireViewer("reconciliation:view");
  return <AccountList />;
}
