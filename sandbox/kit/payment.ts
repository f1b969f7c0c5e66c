/** Where a simulated payment stands. Each simulator says it in its provider's words. */
export type Stage = "pending" | "on_hold" | "completed" | "failed" | "cancelling" | "cancelled" | "reversed";

export interface Step {
  at: Date;
  stage: Stage;
  /** The provider's own status, where the simulator's usual one for the stage isn't wanted. */
  words?: string;
  reason?: string;
}

export interface Person {
  firstName: string;
  lastName: string;
  /** In international form with the plus. Each simulator writes it as its provider would. */
  phone: string;
  /** ISO 3166 alpha-2. */
  country: string;
}

export interface PaymentPlan {
  /** The company's own reference. */
  reference: string;
  /** In minor units of the simulator's currency. Negative is money out of the company's account. */
  amount: bigint;
  /** In minor units, charged on top. */
  fee: bigint;
  sender: Person;
  receiver: Person;
  /** In order of time. The payment exists from its first step on, and later steps happen as their time comes. */
  steps: Step[];
  /** What only one provider keeps about a payment, such as its bank reference. */
  facts?: Record<string, string>;
}

export interface Payment extends PaymentPlan {
  /** Counts from 1 in each simulator. */
  serial: number;
  providerReference: string;
}

/** A payment as it stands at one time. */
export interface PaymentView extends Payment {
  createdAt: Date;
  step: Step;
  /** The steps so far, the current one last. */
  history: Step[];
}

/** Writes minor units as a plain decimal number. */
export function decimalText(minor: bigint, digits = 2): string {
  const size = (minor < 0n ? -minor : minor).toString().padStart(digits + 1, "0");
  const cut = size.length - digits;
  return `${minor < 0n ? "-" : ""}${size.slice(0, cut)}${digits ? "." : ""}${size.slice(cut)}`;
}

export function unsigned(minor: bigint): bigint {
  return minor < 0n ? -minor : minor;
}

/** Reads an unsigned decimal number as hundredths. Nothing if it isn't one, or is finer than that. */
export function minorUnits(text: unknown): bigint | undefined {
  const [, whole, fraction = ""] = (typeof text === "string" && /^(\d{1,18})(?:\.(\d{1,2})0*)?$/.exec(text)) || [];
  return whole ? BigInt(whole + fraction.padEnd(2, "0")) : undefined;
}
