import type { Book } from "../kit/book";
import { papersOf } from "../kit/papers";
import type { Person } from "../kit/payment";
import { kyc } from "./records";

export interface Verification {
  kycVerificationStatus: string;
  kycLevel: number;
  kycVerificationEntity?: string;
}

/** The operator knows everyone who is a party to one of its payments. */
export function findCustomer(book: Book, msisdn: string): Person | undefined {
  const phone = `+${msisdn.replace(/[+\s]/g, "")}`;
  const payment = book.payments.find(({ sender, receiver }) => sender.phone === phone || receiver.phone === phone);
  return payment && (payment.sender.phone === phone ? payment.sender : payment.receiver);
}

/** The stored record itself, so that a change to it stays. */
export function verificationOf(book: Book, { phone }: Pick<Person, "phone">): Verification {
  const records = book.section<Record<string, Verification>>("verifications", () => ({}));
  records[phone] ??= papersOf({ phone }).verified
    ? { kycVerificationStatus: "verified", kycLevel: 2, kycVerificationEntity: "Example Agent 12" }
    : { kycVerificationStatus: "unverified", kycLevel: 0 };
  return records[phone];
}

export const identityIdOf = (person: Person): string => `ID${person.phone.slice(-9)}`;

export function accountOf(book: Book, msisdn: string): object | undefined {
  const person = findCustomer(book, msisdn);
  if (!person) return undefined;
  const identity = {
    identityId: identityIdOf(person),
    identityType: "individual",
    accountRelationship: "accountholder",
    identityKyc: kyc(person),
    ...verificationOf(book, person),
  };
  return {
    accountIdentifiers: [{ key: "msisdn", value: person.phone }],
    accountStatus: "available",
    identity: [identity],
  };
}
