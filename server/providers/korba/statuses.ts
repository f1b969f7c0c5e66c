import type { Status } from "@/server/status";

// Korba documents only the first two. The rest are the usual words for a payment that awaits its outcome.
const STATUS_BY_WORD = new Map<string, Status>([
  ["success", "completed"],
  ["failed", "failed"],
  ["pending", "pending"],
  ["processing", "pending"],
  ["initiated", "pending"],
]);

/** Any other word is `unknown`, which is asked about again like `pending`, but is also shown to a person. */
export function statusOf(word: string): Status {
  return STATUS_BY_WORD.get(word.toLowerCase()) ?? "unknown";
}
