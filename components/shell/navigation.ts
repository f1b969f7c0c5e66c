import { GitCompareArrows, House, type LucideIcon, ScrollText, Settings, Stamp, Unlink } from "lucide-react";
import type { Permission } from "@/server/auth/permissions";
import type { Work } from "@/server/overview/count-work";

export interface Destination {
  href: string;
  label: string;
  icon: LucideIcon;
  permission: Permission;
  /** The count of waiting work to show beside it. */
  work?: keyof Work;
}

export const NAVIGATION: { heading?: string; destinations: Destination[] }[] = [
  {
    destinations: [
      { href: "/", label: "Overview", icon: House, permission: "portal:use" },
      { href: "/approvals", label: "Approvals", icon: Stamp, permission: "actions:view", work: "approvals" },
    ],
  },
  {
    heading: "Finance",
    destinations: [
      { href: "/reconciliation", label: "Reconciliation", icon: GitCompareArrows, permission: "reconciliation:view" },
      { href: "/breaks", label: "Breaks", icon: Unlink, permission: "reconciliation:view", work: "breaks" },
    ],
  },
  {
    heading: "Administration",
    destinations: [
      { href: "/audit", label: "Audit log", icon: ScrollText, permission: "audit:view" },
      { href: "/settings", label: "Settings", icon: Settings, permission: "portal:use" },
    ],
  },
];
