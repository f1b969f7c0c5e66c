import type { ReactNode } from "react";
import { TransactionList } from "@/components/transactions/transaction-list";
import { requireViewer } from "@/server/api/require-viewer";

export const metadata = { title: "Transactions" };

export default async function TransactionsPage(): Promise<ReactNode> {
  await requireViewer("transactions:view");
  return <TransactionList />;
}
