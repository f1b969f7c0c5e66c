import { createSerializer, parseAsString, parseAsStringLiteral } from "nuqs";
import { CASE_KINDS, type CaseKind } from "@/server/compliance/kinds";

export const VIEWS = ["open", "waiting", "snoozed", "closed"] as const;

/** A case's page carries these too, so that it steps through the same queue. */
export const QUEUE_FILTER = {
  view: parseAsStringLiteral(VIEWS).withDefault("open"),
  kind: parseAsStringLiteral(Object.keys(CASE_KINDS) as CaseKind[]),
  assignee: parseAsString,
  flag: parseAsStringLiteral(["overdue", "escalated"]),
  q: parseAsString,
};

export const CASE_FILTER = { ...QUEUE_FILTER, cursor: parseAsString };

export const withFilter = createSerializer(CASE_FILTER);
