import { z } from "zod";
import { bigId } from "@/server/input";
import { breakFilter, countBreaks, getBreak, listBreaks, listBreaksInput } from "@/server/reconciliation/list-breaks";
import { procedure, router } from "../procedure";

const view = procedure("reconciliation:view");

export const breaks = router({
  list: view.input(listBreaksInput).query(({ input }) => listBreaks(input)),
  counts: view.input(breakFilter).query(({ input }) => countBreaks(input)),
  get: view.input(z.object({ id: bigId })).query(({ input }) => getBreak(input.id)),
});
