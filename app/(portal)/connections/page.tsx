import type { ReactNode } from "react";
import { ConnectionList } from "@/components/connections/connection-list";
import { requireViewer } from "@/server/api/require-viewer";

export const metadata = { title: "Connections" };

export default async function ConnectionsPage(): Promise<ReactNode> {
  await requireViewer("connections:view");
  return <ConnectionList />;
}
