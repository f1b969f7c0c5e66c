import { recordAudit } from "@/server/audit/record-audit";
import { authorize } from "@/server/auth/permissions";
import { transaction } from "@/server/db/client";
import { CONTENT_TYPES } from "@/server/exports/sheet";
import { SIGHTS } from "@/server/masking/sight";
import { currentViewing } from "@/server/masking/viewing";

/** Only a sheet can be masked, so any other file is a reveal. The entry commits before the first byte goes out. */
export async function auditDownload(name: string, contentType: string, audited: boolean): Promise<void> {
  const viewing = currentViewing();
  if (!viewing) throw new Error("A download must be served by portalRoute.");
  const { actor, sight, asked } = viewing;
  const isSheet = Object.values<string>(CONTENT_TYPES).includes(contentType);
  if (!isSheet) authorize(actor, "personal:reveal");
  if (audited && sight === SIGHTS[actor.role]) return;
  const masked = isSheet && sight === "masked";
  await transaction((tx) =>
    recordAudit(tx, actor, {
      action: isSheet ? "export.downloaded" : "personal_data.file_downloaded",
      subjectId: asked?.path ?? name,
      summary: `Downloaded ${name}, ${masked ? "masked" : "unmasked"}`,
      // What was searched for may be a customer's name.
      details: { ...asked?.params, q: Boolean(asked?.params.q), masked },
    }),
  );
}
