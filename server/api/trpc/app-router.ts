import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { router } from "./procedure";
import { accounts } from "./routers/accounts";
import { actions } from "./routers/actions";
import { breaks } from "./routers/breaks";
import { links } from "./routers/links";
import { reconciliation } from "./routers/reconciliation";
import { shell } from "./routers/shell";
import { uploads } from "./routers/uploads";

export const appRouter = router({
  accounts,
  actions,
  breaks,
  links,
  reconciliation,
  shell,
  uploads,
});

export type AppRouter = typeof appRouter;
export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
