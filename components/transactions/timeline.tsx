import type { ReactNode } from "react";
import type { Outputs } from "@/components/shell/trpc";
import { Badge, StatusBadge } from "@/components/ui/badge";
import { MessageText } from "@/components/ui/message-text";
import { Age, Time } from "@/components/ui/values";
import { SOURCE_NAMES } from "@/server/transactions/kinds";

type Event = Outputs["transactions"]["get"]["events"][number];

function sourceOf({ source, requestedBy, unsigned }: Event): string {
  if (requestedBy) return `Re-query by ${requestedBy}`;
  return unsigned ? "Unsigned callback" : SOURCE_NAMES[source];
}

export function Timeline({ events }: { events: readonly Event[] }): ReactNode {
  return (
    <ol aria-label="Timeline">
      {events.toReversed().map((event) => (
        <li key={event.id} className="relative ml-1 border-l pb-5 pl-5 last:border-l-0 last:pb-0">
          <span className="absolute top-1.5 -left-[4.5px] size-2 rounded-full bg-muted ring-4 ring-surface" />
          <div className="flex flex-wrap items-center gap-2">
            <StatusBadge status={event.status} />
            <span className="break-all font-mono text-xs">{event.providerStatus}</span>
            {event.unconfirmed && <Badge tone="warn">Unconfirmed</Badge>}
            <span className="ml-auto text-muted">
              <Time at={event.at} />
            </span>
          </div>
          {event.message && <p className="wrap-break-word mt-1">{event.message}</p>}
          <p className="mt-1 text-muted text-xs">
            {sourceOf(event)}, <Age at={event.seenAt} />.
            {event.confirmedAt !== event.seenAt && (
              <>
                {" "}
                Last confirmed <Age at={event.confirmedAt} />.
              </>
            )}
            {event.unconfirmed && " It counts only once the provider confirms it."}
          </p>
          <details className="mt-1">
            <summary className="w-fit py-1 text-muted text-xs hover:text-ink">Provider's message</summary>
            <MessageText text={event.raw} />
          </details>
        </li>
      ))}
    </ol>
  );
}
