import { describe, expect, it } from "vitest";
import { gsmaDialect } from "@/sandbox/gsma";
import { connect, minutesAgo, plan, receiveCallbacks } from "@/tests/providers/harness";
import { gsma } from ".";

const { callbacks } = gsma;
const steps = (...stages) => stages.map((stage, index) => ({ at: minutesAgo(30 - index), stage }));

describe("a GSMA operator's callbacks", () => {
  const settings = { account: "accountid@200145" };
  const verify = (request) => callbacks.verify(request, { settings, host: "127.0.0.1", now: new Date() });
  const read = (body) => callbacks.read({ query: "", body: Buffer.from(JSON.stringify(body)) }, settings);

  async function sent(stages, fault) {
    const [{ simulator }, receiver] = await Promise.all([connect(gsma, gsmaDialect), receiveCallbacks()]);
    const key = { providerReference: simulator.book.add(plan({ steps: stages })).providerReference };
    simulator.callbackTarget.url = receiver.url;
    await simulator.sendCallbacks(fault);
    const seen = receiver.received.flatMap((request) => callbacks.read(request, settings));
    return { key, seen, received: receiver.received };
  }

  it.each(["completed", "failed", "cancelled"])("takes the PUT for a %s payment as a hint", async (status) => {
    const { key, seen, received } = await sent(steps("pending", status));
    expect(callbacks.methods).toContain(received[0].method);
    expect(received.map(verify)).toEqual([{ trust: "unsigned" }]);
    expect(seen).toMatchObject([{ ...key, status }]);
    expect(seen[0].raw).not.toContain("SPECIMEN");
  });

  it("reads a repeat alike, and reordered callbacks with their own times", async () => {
    const repeated = await sent(steps("completed"), "repeated");
    expect(repeated.seen).toEqual([repeated.seen[0], repeated.seen[0]]);
    const history = steps("completed", "reversed");
    const { key, seen } = await sent(history, "reordered");
    expect(seen).toMatchObject([
      { otherReferences: { Reverses: key.providerReference }, statusAt: history[1].at },
      { ...key, statusAt: history[0].at },
    ]);
  });

  it("refuses a body that isn't the one that was hashed, and never trusts one without a hash", async () => {
    const [request] = (await sent(steps("completed"))).received;
    const forged = { ...request, body: Buffer.from(request.body.toString().replace("200.00", "900.00")) };
    expect(verify(forged).trust).toBe("refused");
    expect(verify({ ...forged, headers: {} }).trust).toBe("unsigned");
  });

  it("reads a transaction with only the required fields, whoever its parties are", () => {
    const parties = { debitParty: [{ key: "walletid", value: "5" }], creditParty: [{ key: "walletid", value: "6" }] };
    const money = { type: "withdrawal", amount: "9", currency: "RWF" };
    expect(read({ transactionReference: "T1", transactionStatus: "completed", ...money, ...parties })).toMatchObject([
      { providerReference: "T1", status: "completed" },
    ]);
  });

  it("reads a reversal that states neither money nor parties", () => {
    const references = { transactionReference: "T2", originalTransactionReference: "T1" };
    expect(read({ ...references, type: "adjustment", transactionStatus: "completed" })).toMatchObject([
      { providerReference: "T2", kind: "reversal", otherReferences: { Reverses: "T1" } },
    ]);
  });

  it.each(["error", "errorReference"])("reads a request state with its %s", (name) => {
    const state = { serverCorrelationId: "c", status: "failed", objectReference: "T1" };
    const [seen] = read({ ...state, [name]: { errorCode: "insufficientFunds" } });
    expect(seen).toMatchObject({ providerReference: "T1", status: "failed" });
    expect(seen.message).toMatch(/holds too little/);
  });

  it("takes outcomes that name no payment, and fails on what is no outcome", () => {
    expect(read({ errorCategory: "businessRule", errorCode: "genericError" })).toEqual([]);
    expect(read({ result: "success" })).toEqual([]);
    expect(() => read({ greeting: "hello" })).toThrow(/transactionReference/);
  });
});
