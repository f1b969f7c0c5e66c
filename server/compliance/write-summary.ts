import type { CaseKyc } from "./follow-identity";
import { CASE_KINDS, CASE_STATES, FINDINGS, PARTY_NAMES, PARTY_ROLES } from "./kinds";
import { kycFacts } from "./kyc-facts";
import type { CaseView } from "./show-case";

type Line = [label: string, value: string | null | undefined];

const utc = (time: Date): string => `${time.toISOString().slice(0, 19).replace("T", " ")} UTC`;

/** Later lines are indented, so that a note can't pass for an entry of its own. */
const indented = (text: string): string => text.replace(/\r\n|[\n\r\v\f\u0085\u2028\u2029]/g, "\n      ");

function section(title: string, lines: Line[]): string {
  const body = lines.flatMap(([label, value]) => (value ? `  ${label}: ${indented(value)}\n` : []));
  return body.length > 0 ? `${title}\n${body.join("")}\n` : "";
}

function partySections(view: CaseView, kyc: CaseKyc): string[] {
  return PARTY_ROLES.map((role) => {
    const { documents = [], ...details } = kyc[role] ?? {};
    const known = {
      ...details,
      name: kyc[role]?.name ?? view[role]?.name,
      phone: kyc[role]?.phone ?? view[role]?.phone,
    };
    const papers = documents.map(({ type = "Document", number, country, expiresOn }): Line => {
      const parts = [type, number, country, expiresOn ? `expiry ${expiresOn}` : "no expiry given"];
      return ["Document", parts.filter(Boolean).join(", ")];
    });
    return section(PARTY_NAMES[role], [...kycFacts(known), ["Account", view[role]?.account], ...papers]);
  });
}

/** The case as plain text, for someone who has never seen the portal. */
export function writeSummary(view: CaseView, kyc: CaseKyc, kycAt: Date | null, exportedBy: string): string {
  return [
    section(`Compliance case ${view.id}`, [
      ["Cause", CASE_KINDS[view.kind]],
      ["Provider", `${view.providerName} (${view.connection})`],
      ["State", CASE_STATES[view.state]],
      ["Opened", utc(view.openedAt)],
      ["Due", utc(view.dueAt)],
      ["Reviewer", view.assignee],
      ["Escalated", view.escalatedAt && utc(view.escalatedAt)],
      ["Finding", view.finding && FINDINGS[view.finding]],
      ["Closed", view.closedAt && utc(view.closedAt)],
      ["Outcome", view.outcome],
      ["KYC details", kycAt ? `As the provider gave them on ${utc(kycAt)}` : "None were fetched"],
      ["Exported", `${utc(new Date())} by ${exportedBy}`],
    ]),
    section("Payment", [
      ["Reference", view.reference],
      ["Provider's reference", view.payment?.providerReference],
      ["Amount", view.amount && `${view.amount} ${view.currency}`],
      ["Provider's status now", view.payment?.providerStatus],
    ]),
    ...partySections(view, kyc),
    section(
      "History",
      view.history.map(({ at, actorName, summary, note }) => [
        `${utc(at)}, ${actorName}`,
        note ? `${summary}\n${note}` : summary,
      ]),
    ),
    section(
      "Attachments",
      view.attachments.map(({ name, addedAt, addedBy }) => [`${utc(addedAt)}, ${addedBy}`, name]),
    ),
    'manifest.sha256 lists the hash of every other file. Check them with "sha256sum -c manifest.sha256".\n',
  ].join("");
}
