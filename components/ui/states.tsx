"use client";

import type { ReactNode } from "react";
import { Button } from "./button";
import { Notice } from "./notice";

interface EmptyProps {
  title: string;
  heading?: "h1" | "p";
  action?: ReactNode;
  /** What to do first. */
  children?: ReactNode;
}

export function Empty({ title, heading: Heading = "p", action, children }: EmptyProps): ReactNode {
  return (
    <div className="mx-auto flex max-w-md flex-col items-center gap-1 px-4 py-12 text-center">
      <Heading className="font-medium">{title}</Heading>
      {children && <p className="text-muted">{children}</p>}
      {action && <div className="mt-3">{action}</div>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div role="status" aria-busy className="space-y-3.5 p-4 motion-safe:animate-pulse">
      <span className="sr-only">Loading</span>
      {["w-2/3", "w-full", "w-5/6"].map((width) => (
        <div key={width} className={`h-4 rounded bg-sunken ${width}`} />
      ))}
    </div>
  );
}

export interface QueryLike<Data> {
  data: Data | undefined;
  error: { message: string } | null;
  refetch(): unknown;
}

/** Shows a query's loading and error states. Data that failed to refresh stays, under the error. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: QueryLike<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  return (
    <>
      {query.error && (
        <div className="p-4">
          <Notice tone="bad" action={<Button onClick={() => query.refetch()}>Try again</Button>}>
            {query.error.message}
          </Notice>
        </div>
      )}
      {query.data !== undefined ? children(query.data) : !query.error && <Loading />}
    </>
  );
}

export function Progress({ label, percent }: { label: string; percent: number }): ReactNode {
  return (
    <div>
      <div className="mb-1.5 flex justify-between gap-3">
        <span className="truncate">{label}</span>
        <span className="text-muted tabular-nums">{percent}%</span>
      </div>
      <div
        role="progressbar"
        aria-label={label}
        aria-valuenow={percent}
        className="h-1.5 overflow-hidden rounded-full bg-sunken"
      >
        <div
          className="h-full rounded-full bg-accent transition-[width]"
          style={{ width: `${Math.max(percent, 2)}%` }}
        />
      </div>
    </div>
  );
}
