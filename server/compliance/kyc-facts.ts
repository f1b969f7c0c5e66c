import type { PartyKyc } from "./follow-identity";
import { VERIFICATION_NAMES } from "./kinds";

/** A party's details in the words and order that the screen and the evidence file share. */
export function kycFacts(kyc: Omit<PartyKyc, "documents">): [label: string, value: string][] {
  const facts = {
    Name: kyc.name,
    Phone: kyc.phone,
    "KYC status": kyc.verification && VERIFICATION_NAMES[kyc.verification],
    "KYC level": kyc.level,
    "Verified by": kyc.verifiedBy,
    "Account status": kyc.accountStatus,
    "Date of birth": kyc.birthDate,
    Nationality: kyc.nationality,
    Email: kyc.email,
    Address: kyc.address,
    Occupation: kyc.occupation,
    Employer: kyc.employer,
  };
  return Object.entries(facts).flatMap(([label, value]) => (value ? [[label, value]] : []));
}
