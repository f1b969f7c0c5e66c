import { z } from "zod";
import { type ComplianceRules, type Hold, joinParts, type KycDetails } from "../compliance-contract";
import type { LookupRow } from "../lookup-contract";
import { optional, validate, wireText } from "../wire";
import { authorizeClearance } from "./actions";
import { enquiryOf } from "./calls";
import { NAME } from "./fields";
import { awaitsClearance, subStateOf } from "./statuses";

const text = optional(wireText);
const documents = optional(
  z.array(z.object({ id_code: text, id: text, issued_country_code: text, issued_on: text, valid_through: text })),
);
const addresses = optional(z.array(z.object({ address_line: text, town_name: text, country_code: text })));

const personSchema = z.object({
  name: text,
  first_name: text,
  middle_name: text,
  last_name: text,
  mobile_number: text,
  email: text,
  date_of_birth: text,
  nationality: text,
  employer: text,
  senderid: documents,
  sender_id: documents,
  receiver_id: documents,
  sender_address: addresses,
  receiver_address: addresses,
});
const partiesSchema = z.object({ sender: optional(personSchema), receiver: optional(personSchema) });

const HOLDS = new Map<string, Hold>([
  ["AML_PENDING", { kind: "screening" }],
  ["AML_MARKED_FOR_EDD", { kind: "due_diligence" }],
  ["AML_FAILED", { kind: "screening_failed" }],
]);

function toKyc(person: z.infer<typeof personSchema>, idTypes: readonly LookupRow[]): KycDetails {
  const [address] = person.sender_address ?? person.receiver_address ?? [];
  return {
    name: joinParts(" ", [person.first_name, person.middle_name, person.last_name]) ?? person.name,
    phone: person.mobile_number,
    email: person.email,
    birthDate: person.date_of_birth,
    nationality: person.nationality,
    employer: person.employer,
    address: joinParts(", ", [address?.address_line, address?.town_name, address?.country_code]),
    documents: (person.senderid ?? person.sender_id ?? person.receiver_id ?? []).map((document) => ({
      type:
        document.id_code &&
        (idTypes.find(({ Code }) => Code === document.id_code)?.Name ?? `ID type ${document.id_code}`),
      number: document.id,
      country: document.issued_country_code,
      issuedOn: document.issued_on,
      expiresOn: document.valid_through,
    })),
  };
}

export const compliance: ComplianceRules = {
  holdOf: (payment) =>
    awaitsClearance(payment)
      ? { kind: "clearance", releasedBy: authorizeClearance.id }
      : HOLDS.get(subStateOf(payment)),
  async parties(context, key, sources) {
    const data = await enquiryOf(context, key.providerReference?.trim() ?? "");
    const { sender, receiver } = validate(NAME, partiesSchema, data ?? {});
    const idTypes = await sources.table("ID types");
    return { sender: sender && toKyc(sender, idTypes), receiver: receiver && toKyc(receiver, idTypes) };
  },
};
