import type { IncomingHttpHeaders } from "node:http";
import { stringify } from "lossless-json";
import type { Book } from "./book";
import type { PaymentPlan, PaymentView } from "./payment";

export interface SimRequest {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface SimReply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

export interface OutgoingCallback {
  method: string;
  url: string;
  headers?: Record<string, string>;
  body?: string;
}

/** What a dialect is given to work with. */
export interface Stagehands {
  book: Book;
  /** The simulator's own address, such as `http://127.0.0.1:4101`. */
  url: string;
  /** Where callbacks go. A provider that lets the client register the address sets it. */
  callbackTarget: { url: string | null };
}

/** One running provider: its credentials, tokens and way of speaking. */
export interface Speaker {
  /** What an operator would type into the connection's form to reach this simulator. */
  settings: Record<string, string>;
  /** What callbacks are signed or authenticated with; null where the provider signs nothing. */
  callbackSecret: string | null;
  handle(request: SimRequest): SimReply;
  /** The provider's way to say "too many requests". */
  tooManyRequests(retryAfterSeconds: number): SimReply;
  /** The callback for the payment's current step, or null if the provider sends none for it. */
  callback(view: PaymentView, url: string): OutgoingCallback | null;
  /** The callbacks that have come due about anything but a payment, each given only once. */
  notices?(url: string): OutgoingCallback[];
  /** Makes the tokens issued so far invalid, where the provider has tokens. */
  expireTokens?(): void;
}

export interface Dialect {
  provider: string;
  /** The currency of the company's account. */
  currency: string;
  /** Whether the provider also carries money in. */
  collects: boolean;
  /** The stages that the provider has words for. */
  stages: readonly PaymentView["step"]["stage"][];
  /** The same serial and plan always give the same reference, in the provider's format. */
  providerReference(serial: number, plan: PaymentPlan): string;
  start(hands: Stagehands): Speaker;
}

/** A JSON reply. Put a `LosslessNumber` where the provider writes a bare number. */
export function json(status: number, body: unknown, headers: Record<string, string> = {}): SimReply {
  return { status, headers: { "content-type": "application/json", ...headers }, body: stringify(body) };
}
