import { createHash } from "node:crypto";
import type { Person } from "./payment";

const OCCUPATIONS = ["Nurse", "Driver", "Teacher", "Shopkeeper", "Electrician", "Farmer"];

export interface Papers {
  birthDate: string;
  street: string;
  occupation: string;
  employer: string;
  /** Of the identity document. For about one person in eight it has passed. */
  expiresOn: string;
  /** False for about one person in ten. */
  verified: boolean;
}

/** Made-up KYC details. They follow from the phone number, so every simulator tells the same of a person. */
export function papersOf({ phone }: Pick<Person, "phone">): Papers {
  const bytes = createHash("sha256").update(phone).digest();
  const roll = (place: number, sides: number): number => bytes.readUInt16BE(2 * place) % sides;
  const dayOf = (year: number, place: number): string =>
    new Date(Date.UTC(year, 0, 1 + roll(place, 365))).toISOString().slice(0, 10);
  return {
    birthDate: dayOf(1960 + roll(0, 42), 1),
    street: `${1 + roll(2, 180)} Specimen Road`,
    occupation: OCCUPATIONS[roll(3, OCCUPATIONS.length)] ?? "",
    employer: `Example Works ${1 + roll(4, 9)}`,
    expiresOn: dayOf(roll(5, 8) === 0 ? 2024 : 2032 + roll(6, 5), 7),
    verified: roll(8, 10) !== 0,
  };
}
