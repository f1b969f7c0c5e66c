"use client";

import { useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { formatCount } from "@/components/ui/format";
import { Link } from "@/components/ui/link";
import { type Destination, NAVIGATION } from "./navigation";
import { useTRPC } from "./trpc";
import { useViewer } from "./viewer";

const COUNT_REFRESH_MS = 30_000;

function Item({ destination, count, onGo }: { destination: Destination; count: number; onGo?: () => void }): ReactNode {
  const { href, label, icon: Icon } = destination;
  const current = `/${usePathname().split("/")[1]}` === href;
  return (
    <Link
      href={href}
      onClick={onGo}
      aria-current={current ? "page" : undefined}
      className={clsx(
        "flex h-8 items-center gap-2.5 rounded-md px-2 font-medium",
        current ? "bg-accent-soft text-accent" : "text-muted hover:bg-sunken hover:text-ink",
      )}
    >
      <Icon aria-hidden className="size-4" />
      {label}
      {count > 0 && (
        <span className="ml-auto text-xs tabular-nums">
          {formatCount(count)}
          <span className="sr-only"> waiting</span>
        </span>
      )}
    </Link>
  );
}

export function Sidebar({ onGo }: { onGo?: () => void }): ReactNode {
  const viewer = useViewer();
  const { data: work } = useQuery(useTRPC().shell.work.queryOptions(undefined, { refetchInterval: COUNT_REFRESH_MS }));
  return (
    <nav aria-label="Main" className="grid content-start gap-4">
      {NAVIGATION.map(({ heading, destinations }) => {
        const allowed = destinations.filter(({ permission }) => viewer.can(permission));
        if (allowed.length === 0) return null;
        return (
          <div key={heading ?? ""} className="grid gap-0.5">
            {heading && <p className="px-2 pb-1 text-muted text-xs">{heading}</p>}
            {allowed.map((destination) => (
              <Item
                key={destination.href}
                destination={destination}
                count={(destination.work && work?.[destination.work]) || 0}
                onGo={onGo}
              />
            ))}
          </div>
        );
      })}
    </nav>
  );
}
