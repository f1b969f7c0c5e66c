import { raw } from "@/server/db/sql";

export type Side = "entry" | "line";

export const TABLES = { entry: raw("ledger_entries"), line: raw("statement_lines") };
