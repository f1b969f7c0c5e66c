import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { router } from "./procedure";
import { access } from "./routers/access";
import { accounts } from "./routers/accounts";
import { actions } from "./routers/actions";
import { audit } from "./routers/audit";
import { breaks } from "./routers/breaks";
import { links } from "./routers/links";
import { me } from "./routers/me";
import { reconciliation } from "./routers/reconciliation";
import { shell } from "./routers/shell";
import { uploads } from "./routers/uploads";

export const appRouter = router({
  access,
  accounts,
  actions,
  audit,
  breaks,
  links,
  me,
  reconciliation,
  shell,
  uploads,
});

export type AppRouter = typeof appRouter;
export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
