import { parseAsString, parseAsStringLiteral } from "nuqs";
import type { Column } from "@/components/ui/table";

/** What every list of an account keeps in the URL. */
export const LIST_FILTER = {
  q: parseAsString,
  sort: parseAsStringLiteral(["oldest", "newest"]).withDefault("newest"),
};

export const DATE_SORTS: Column<unknown>["sorts"] = { ascending: "oldest", descending: "newest" };

export const FILTER_LABEL = "Reference, counterparty or amount";
