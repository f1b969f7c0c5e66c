import { z } from "zod";
import { getAccount } from "@/server/accounts/accounts";
import { createAccount, createAccountInput } from "@/server/accounts/create-account";
import { db, transaction } from "@/server/db/client";
import { smallId } from "@/server/input";
import { listAccountStandings } from "@/server/reconciliation/account-standing";
import { procedure, router } from "../procedure";

export const accountInput = z.object({ accountId: smallId });

export const accounts = router({
  list: procedure("reconciliation:view").query(() => listAccountStandings()),
  get: procedure("reconciliation:view")
    .input(accountInput)
    .query(({ input }) => getAccount(db(), input.accountId)),
  create: procedure("accounts:manage")
    .input(createAccountInput)
    .mutation(({ ctx, input }) => transaction((tx) => createAccount(tx, ctx.actor, input))),
});
