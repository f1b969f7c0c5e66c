import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { PrintedPack } from "@/components/periods/printed-pack";
import { requireViewer } from "@/server/api/require-viewer";
import { smallIdParam } from "@/server/input";

export const metadata = { title: "Close pack" };

export default async function PackPage({ params }: { params: Promise<{ accountId: string }> }): Promise<ReactNode> {
  await requireViewer("reconciliation:view");
  return <PrintedPack accountId={smallIdParam.safeParse((await params).accountId).data ?? notFound()} />;
}
