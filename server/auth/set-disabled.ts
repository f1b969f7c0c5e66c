import { withdrawRequestsOf } from "@/server/actions/decide-actions";
import type { Actor } from "@/server/audit/actor";
import { recordAudit } from "@/server/audit/record-audit";
import type { Tx } from "@/server/db/client";
import { keepAnAdmin, type User } from "./users";

/** Disabling also ends the user's sessions and links, and withdraws what they asked for that isn't sent yet. */
export async function setDisabled(tx: Tx, actor: Actor, user: User, disabled: boolean): Promise<void> {
  if (disabled) await keepAnAdmin(tx, user);
  await tx.prisma.user.update({
    where: { id: user.id },
    data: disabled
      ? { disabledAt: new Date(), sessions: { deleteMany: {} }, links: { deleteMany: {} } }
      : { disabledAt: null },
  });
  if (disabled) await withdrawRequestsOf(tx, actor, user.id);
  await recordAudit(tx, actor, {
    action: disabled ? "user.disabled" : "user.enabled",
    subjectId: user.id,
    summary: `${disabled ? "Disabled" : "Enabled"} ${user.email}`,
  });
}
