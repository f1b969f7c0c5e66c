import { z } from "zod";
import { balanceHistory } from "@/server/balances/balance-history";
import { refreshBalances, setLowBalance } from "@/server/balances/change-balances";
import { listBalances, listLowBalances } from "@/server/balances/list-balances";
import { transaction } from "@/server/db/client";
import { procedure, router } from "../procedure";
import { accountInput } from "./accounts";

const view = procedure("balances:view");

export const balances = router({
  list: view.query(() => listBalances()),
  low: view.query(() => listLowBalances()),
  history: view.input(accountInput).query(({ input }) => balanceHistory(input.accountId)),
  refresh: procedure("balances:refresh").mutation(() => transaction(refreshBalances)),
  setThreshold: procedure("accounts:manage")
    .input(accountInput.extend({ amount: z.string().trim().max(100) }))
    .mutation(({ ctx, input }) => transaction((tx) => setLowBalance(tx, ctx.actor, input.accountId, input.amount))),
});
