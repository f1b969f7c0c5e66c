import { saveRules, saveRulesInput, showRules } from "@/server/reconciliation/rules/change-rules";
import {
  listOvercharges,
  listOverchargesInput,
  overchargeFilter,
  sumOvercharges,
} from "@/server/reconciliation/rules/overcharges";
import { previewRules, ruleChangeInput } from "@/server/reconciliation/rules/try-rules";
import { procedure, router } from "../procedure";
import { accountInput } from "./accounts";

const view = procedure("reconciliation:view");
const manage = procedure("accounts:manage");

export const rules = router({
  get: view.input(accountInput).query(({ input }) => showRules(input.accountId)),
  overcharges: view.input(listOverchargesInput).query(({ input }) => listOvercharges(input)),
  overcharged: view.input(overchargeFilter).query(({ input }) => sumOvercharges(input)),
  preview: manage.input(ruleChangeInput).mutation(({ input }) => previewRules(input)),
  save: manage.input(saveRulesInput).mutation(({ ctx, input }) => saveRules(ctx.actor, input)),
});
