import { clsx } from "clsx";
import type { ReactNode } from "react";
import { formatCount } from "./format";
import { Link } from "./link";

export interface Tab {
  href: string;
  label: string;
  count?: number;
  current: boolean;
}

/** Links, so that each view has an address. */
export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): ReactNode {
  return (
    <nav aria-label={label} className="flex gap-5 overflow-x-auto border-b px-4">
      {tabs.map((tab) => (
        <Link
          key={tab.label}
          href={tab.href}
          scroll={false}
          aria-current={tab.current ? "page" : undefined}
          className={clsx(
            "flex h-11 items-center gap-1.5 whitespace-nowrap border-b-2 font-medium -outline-offset-2",
            tab.current ? "border-accent" : "border-transparent text-muted hover:text-ink",
          )}
        >
          {tab.label}
          {tab.count !== undefined && (
            <span className="font-normal text-muted tabular-nums">{formatCount(tab.count)}</span>
          )}
        </Link>
      ))}
    </nav>
  );
}
