import { recordAudit } from "@/server/audit/record-audit";
import { db, transaction } from "@/server/db/client";
import { LIMITS } from "@/server/limits";
import { verifyPassword } from "./passwords";
import type { Principal } from "./principal";

/** A signed-in person. */
export interface Viewer extends Principal {
  kind: "user";
  personId: string;
  email: string;
}

export function viewerOf({ id, name, email, role }: Omit<Viewer, "kind" | "personId">): Viewer {
  return { kind: "user", id, personId: id, name, email, role };
}

function oldestValidStart(): Date {
  return new Date(Date.now() - LIMITS.signIn.sessionHours * 3_600_000);
}

/** Returns the new session's id, or null without saying why. */
export async function signIn(email: string, password: string): Promise<string | null> {
  const address = email.replace(/\p{C}/gu, "").trim().toLowerCase();
  const user = await db().prisma.user.findUnique({ where: { email: address } });
  if (!(await verifyPassword(user?.passwordHash, password)) || !user || user.disabledAt) return null;
  return transaction(async (tx) => {
    const session = await tx.prisma.session.create({ data: { userId: user.id } });
    await recordAudit(tx, viewerOf(user), { action: "user.signed_in", subjectId: user.id, summary: "Signed in" });
    return session.id;
  });
}

/** Reads the user afresh on each request, so that a change of role or a disabling takes effect at once. */
export async function findViewer(sessionId: string): Promise<Viewer | null> {
  const user = await db().prisma.user.findFirst({
    where: { disabledAt: null, sessions: { some: { id: sessionId, createdAt: { gt: oldestValidStart() } } } },
  });
  return user && viewerOf(user);
}

export async function signOut(sessionId: string): Promise<void> {
  await db().prisma.session.deleteMany({ where: { id: sessionId } });
}

export async function removeExpiredSignIns(): Promise<void> {
  await db().prisma.session.deleteMany({ where: { createdAt: { lt: oldestValidStart() } } });
  await db().prisma.link.deleteMany({ where: { expiresAt: { lt: new Date() } } });
}
