import { randomBytes } from "node:crypto";
import type { SimRequest } from "./dialect";

export function randomSecret(): string {
  return randomBytes(24).toString("hex");
}

/** The tokens that one simulator has issued. They age by the real clock, since the book's may stand in the past. */
export class BearerTokens {
  private readonly expiries = new Map<string, number>();

  constructor(readonly lifeSeconds: number) {}

  issue(): string {
    const token = randomSecret();
    this.expiries.set(`Bearer ${token}`, Date.now() + this.lifeSeconds * 1000);
    return token;
  }

  accept(request: SimRequest): boolean {
    return (this.expiries.get(request.headers.authorization ?? "") ?? 0) > Date.now();
  }

  expireAll(): void {
    this.expiries.clear();
  }
}
