import type { Book } from "../kit/book";
import { papersOf } from "../kit/papers";
import type { Person } from "../kit/payment";
import { kyc } from "./records";
import type { Result } from "./writes";

const BLOCKED = "+254722000109";

export interface Verification {
  kycVerificationStatus: string;
  kycLevel: number;
  kycVerificationEntity?: string;
}

/** By number, with the KYC details that they were registered with. Two are there from the start. */
function registered(book: Book): Record<string, { person: Person; identityKyc?: object }> {
  const sample = (firstName: string, phone: string): [string, { person: Person }] => [
    phone,
    { person: { firstName, lastName: "Sample", phone, country: "KE" } },
  ];
  return book.section("customers", () =>
    Object.fromEntries([sample("Amani", "+254722000101"), sample("Baraka", BLOCKED)]),
  );
}

export const statusOfWallet = ({ phone }: Person): string => (phone === BLOCKED ? "unavailable" : "available");

export function registerCustomer(book: Book, body: Record<string, unknown>): Result {
  const [number, { identityKyc, accountRelationship }] = [
    Object(Object(body.accountIdentifiers)[0]),
    Object(Object(body.identity)[0]),
  ];
  const { firstName, lastName } = Object(identityKyc?.subjectName);
  if (!firstName || !lastName || accountRelationship !== "accountholder") {
    return { error: "mandatoryValueNotSupplied", why: "The identity is incomplete" };
  }
  if (number.key !== "msisdn" || !/^\+?\d{6,15}$/.test(number.value))
    return { error: "formatError", why: "msisdn is malformed" };
  if (findCustomer(book, number.value)) return { error: "incorrectState", why: "The number has a wallet" };
  const phone = `+${number.value.replace("+", "")}`;
  registered(book)[phone] = { person: { firstName, lastName, phone, country: "KE" }, identityKyc };
  Object.assign(verificationOf(book, { phone }), {
    kycVerificationStatus: "unverified",
    kycLevel: 0,
    kycVerificationEntity: undefined,
  });
  book.count("register", phone);
  return { link: `/accounts/msisdn/${encodeURIComponent(phone)}`, reference: phone, made: accountOf(book, phone) };
}

/** The operator knows those who registered, and everyone who is a party to one of its payments. */
export function findCustomer(book: Book, msisdn: string): Person | undefined {
  const phone = `+${msisdn.replace(/[+\s]/g, "")}`;
  const known = registered(book)[phone];
  if (known) return known.person;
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
    identityKyc: registered(book)[person.phone]?.identityKyc ?? kyc(person),
    ...verificationOf(book, person),
  };
  return {
    accountIdentifiers: [{ key: "msisdn", value: person.phone }],
    accountStatus: statusOfWallet(person),
    identity: [identity],
  };
}
