import { z } from "zod";
import { valuesInput } from "@/server/actions/kinds/provider-forms";
import { recordAudit } from "@/server/audit/record-audit";
import { authorize } from "@/server/auth/permissions";
import type { Principal } from "@/server/auth/principal";
import { type Connection, getConnection } from "@/server/connections/connections";
import { db, transaction } from "@/server/db/client";
import { searchText, smallId } from "@/server/input";
import type { Lookup } from "@/server/providers/lookup-contract";
import { fillForm } from "@/server/providers/resolve-form";
import { type Answer, getLookup, runLookup } from "./run-lookup";
import { type DrawnForm, drawForm, sourcesOf } from "./sources-of";

export const lookupInput = z.object({
  connectionId: smallId,
  lookup: searchText,
  values: valuesInput,
  afresh: z.boolean().optional(),
});

type Input = z.infer<typeof lookupInput>;

export async function listLookups(connectionId: number): Promise<{ id: string; name: string; personal: boolean }[]> {
  const { lookups = [] } = (await getConnection(db(), connectionId)).provider;
  return lookups.map(({ id, name, personal = false }) => ({ id, name, personal }));
}

async function allowed(who: Principal, input: Input): Promise<[Connection, Lookup]> {
  const connection = await getConnection(db(), input.connectionId);
  const lookup = getLookup(connection, input.lookup);
  if (lookup.personal) authorize(who, "lookups:personal");
  return [connection, lookup];
}

export async function lookupForm(who: Principal, input: Input): Promise<DrawnForm> {
  const [connection, lookup] = await allowed(who, input);
  return drawForm(connection, lookup.params, input.values);
}

/** A look-up as a person sees it: only its declared columns. */
export async function browseLookup(
  who: Principal,
  input: Input,
): Promise<Omit<Answer, "rows"> & { columns: readonly string[]; rows: string[][] }> {
  const [connection, lookup] = await allowed(who, input);
  const { values } = await fillForm(lookup.params, input.values, await sourcesOf(connection));
  if (lookup.personal) {
    await transaction((tx) =>
      recordAudit(tx, who, {
        action: "connection.customer_looked_up",
        subjectId: connection.id,
        summary: `Asked ${connection.name} about a customer: ${lookup.name}`,
        details: { lookup: lookup.id },
      }),
    );
  }
  const answer = await runLookup(connection, lookup, values, input);
  const { columns } = lookup;
  return { ...answer, columns, rows: answer.rows.map((row) => columns.map((column) => row[column] ?? "")) };
}
