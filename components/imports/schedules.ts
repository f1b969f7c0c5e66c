import { DateTime } from "luxon";
import type { Outputs } from "@/components/shell/trpc";
import type { Option } from "@/components/ui/fields";

export type Source = NonNullable<Outputs["sources"]["get"]["source"]>;

const WHEN_ASKED = { value: "", label: "Only when asked" };

/** By minutes between looks. A provider's day is built at the first look after it has ended. */
export const SCHEDULES: Record<Source["kind"], Option[]> = {
  sftp: [
    { value: "15", label: "Every 15 minutes" },
    { value: "60", label: "Every hour" },
    { value: "360", label: "Every 6 hours" },
    WHEN_ASKED,
  ],
  provider: [{ value: "60", label: "Every day, after midnight" }, WHEN_ASKED],
};

export function scheduleOf(source: Source | null): string {
  return source ? String(source.everyMinutes ?? "") : "60";
}

export function daysAgo(days: number, zone: string): string {
  return DateTime.now().setZone(zone).minus({ days }).toFormat("yyyy-MM-dd");
}
