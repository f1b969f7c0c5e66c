import { forbidden, redirect } from "next/navigation";
import { cache } from "react";
import { can, type Permission } from "@/server/auth/permissions";
import type { Viewer } from "@/server/auth/sessions";
import { currentViewer } from "./next-auth";

/** Looked up once for a page and its layouts. */
export const pageViewer = cache(() => currentViewer());

/** Every page of the portal starts with this. */
export async function requireViewer(permission: Permission): Promise<Viewer> {
  const viewer = await pageViewer();
  if (!viewer) redirect("/sign-in");
  if (!can(viewer.role, permission)) forbidden();
  return viewer;
}
