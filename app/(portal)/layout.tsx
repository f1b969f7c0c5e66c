import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { requireViewer } from "@/server/api/require-viewer";

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Shell viewer={await requireViewer("portal:use")}>{children}</Shell>;
}
