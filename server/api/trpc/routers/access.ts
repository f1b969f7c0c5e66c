import { z } from "zod";
import { changeOtherUser, inviteUser, listUserStandings, makeLink } from "@/server/auth/administer-users";
import { createKey, listKeys, newKeyInput, revokeKey } from "@/server/auth/keys";
import { getPolicy, policyInput, setPolicy } from "@/server/auth/policy";
import { setDisabled } from "@/server/auth/set-disabled";
import { describeSso, removeSso, saveSso, ssoInput } from "@/server/auth/sso-settings";
import { resetTwoStep } from "@/server/auth/two-step";
import { newUserInput, roleInput, setRole } from "@/server/auth/users";
import { transaction } from "@/server/db/client";
import { procedure, router } from "../procedure";

const manage = procedure("access:manage");
const byId = z.object({ id: z.uuid() });

export const access = router({
  users: manage.query(() => listUserStandings()),
  invite: manage.input(newUserInput).mutation(({ ctx, input }) => inviteUser(ctx.actor, input)),
  makeLink: manage.input(byId).mutation(({ ctx, input }) => changeOtherUser(ctx.actor, input.id, makeLink)),
  resetTwoStep: manage.input(byId).mutation(({ ctx, input }) => changeOtherUser(ctx.actor, input.id, resetTwoStep)),
  setRole: manage
    .input(byId.extend({ role: roleInput }))
    .mutation(({ ctx, input }) => changeOtherUser(ctx.actor, input.id, (...on) => setRole(...on, input.role))),
  setDisabled: manage
    .input(byId.extend({ disabled: z.boolean() }))
    .mutation(({ ctx, input }) => changeOtherUser(ctx.actor, input.id, (...on) => setDisabled(...on, input.disabled))),

  keys: manage.query(() => listKeys()),
  // Always one's own: a key in a colleague's name would be a second pair of eyes.
  createKey: manage
    .input(newKeyInput)
    .mutation(({ ctx, input }) => transaction((tx) => createKey(tx, ctx.actor, { ...input, ownerId: ctx.actor.id }))),
  revokeKey: manage.input(byId).mutation(({ ctx, input }) => transaction((tx) => revokeKey(tx, ctx.actor, input.id))),

  policy: manage.query(() => getPolicy()),
  setPolicy: manage.input(policyInput).mutation(({ ctx, input }) => setPolicy(ctx.actor, input)),
  sso: manage.query(() => describeSso()),
  saveSso: manage.input(ssoInput).mutation(({ ctx, input }) => saveSso(ctx.actor, input)),
  removeSso: manage.mutation(({ ctx }) => removeSso(ctx.actor)),
});
