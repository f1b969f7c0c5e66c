import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { drapDialect } from "@/sandbox/drap";
import { json } from "@/sandbox/kit/dialect";
import { papersOf } from "@/sandbox/kit/papers";
import { drap } from "@/server/providers/drap";
import { connect, minutesAgo, plan, receiveCallbacks, withReplies } from "./harness";

const { calls, callbacks } = drap;
const isSignIn = (request) => request.url.pathname.endsWith("/token");
const isCall = (request) => !isSignIn(request);
const KEY = { providerReference: "9731260000007919" };

/** A connection whose simulator holds one payment, under `KEY`. */
async function withPayment(overrides = {}, options = {}, dialect = drapDialect) {
  const connection = await connect(drap, dialect, options);
  return { ...connection, payment: connection.simulator.book.add(plan(overrides)) };
}

const changing = (change) => withReplies(drapDialect, (reply, request) => (isCall(request) ? change(reply) : reply));
const answering = async (reply) =>
  (
    await connect(
      drap,
      changing(() => reply),
    )
  ).context;
const succeeding = (data) => answering(json(200, { status: "success", status_code: 200, data }));

async function lookUpEdited(...edits) {
  const edit = (reply) => ({ ...reply, body: edits.reduce((body, [from, to]) => body.replace(from, to), reply.body) });
  const { context } = await withPayment({ reference: "DR26110100042" }, {}, changing(edit));
  return (await calls.lookUp(context, KEY))[0];
}

describe("asking DRAP about a payment", () => {
  it("gives its references, exact figures and parties", async () => {
    const { context, payment } = await withPayment({ reference: "DR26110100042", fee: 735n });
    const [found] = await calls.lookUp(context, KEY);
    expect(JSON.parse(JSON.stringify({ ...found, raw: undefined }))).toEqual({
      providerReference: "9731260000007919",
      reference: "DR26110100042",
      status: "completed",
      providerStatus: "COMPLETED/CREDITED",
      createdAt: payment.steps[0].at.toISOString(),
      kind: "remittance",
      amount: { amount: "-200.00", currency: "AED" },
      fee: { amount: "7.35", currency: "AED" },
      received: { amount: "682.50", currency: "GHS" },
      rate: "3.41250000",
      sender: { name: "Zoë Sample", phone: "+971500000001", country: "AE" },
      receiver: { name: "José Example", phone: "+233240000002", account: "003240000002", country: "GH" },
    });
  });

  it("keeps an amount that a float would change", async () => {
    const { context } = await withPayment({ amount: -9_007_199_254_740_993n, fee: 1n });
    const [{ amount, fee }] = await calls.lookUp(context, KEY);
    expect([`${amount}`, `${fee}`]).toEqual(["-90071992547409.93", "0.01"]);
  });

  it.each(drapDialect.stages)("sees a payment that is %s", async (stage) => {
    const { context } = await withPayment({ steps: [{ at: minutesAgo(1), stage }] });
    expect(await calls.lookUp(context, KEY)).toMatchObject([{ status: stage }]);
  });

  it("finds nothing for an unknown number, and doesn't ask about what can't be one", async () => {
    const { context, simulator, payment } = await withPayment();
    expect(await calls.lookUp(context, { reference: payment.reference })).toEqual([]);
    expect(await calls.lookUp(context, { providerReference: "José Example" })).toEqual([]);
    expect(simulator.requests).toEqual([]);
    expect(await calls.lookUp(context, { providerReference: "9731260000000002" })).toEqual([]);
  });

  it("finds a payment by our reference only where that is DRAP's own number", async () => {
    const key = { reference: KEY.providerReference };
    const booked = await withPayment(key);
    expect(await calls.lookUp(booked.context, key)).toMatchObject([KEY]);
    const coincidence = await withPayment({ reference: "DR26110100042" });
    expect(await calls.lookUp(coincidence.context, key)).toEqual([]);
  });

  it.each([
    ["prefixed", "/amr/ras/api/v1_0/ras/enquire-transaction"],
    ["plain", "/api/v1_0/ras/enquire-transaction"],
  ])("uses the %s path when it is set", async (paths, path) => {
    const { context, simulator } = await withPayment({}, { settings: { paths } });
    expect(await calls.lookUp(context, KEY)).toHaveLength(1);
    expect(simulator.requests.at(-1).url.pathname).toBe(path);
  });

  it("reads the other spellings, a BRN, and fields and states that it doesn't know", async () => {
    const found = await lookUpEdited(
      ['"agent_transaction_ref_number"', '"bank_ref_number":"0042","novelty":[1],"agent_ref_number"'],
      ['"account_number"', '"account_num"'],
      ['"SD"', '"SEND"'],
      ["CREDITED", "RECALLED"],
    );
    expect(found).toMatchObject({
      reference: "DR26110100042",
      otherReferences: { BRN: "0042" },
      receiver: { account: "003240000002" },
      status: "unknown",
      providerStatus: "COMPLETED/RECALLED",
    });
    expect(`${found.amount}`).toBe("-200.00");
    expect(found.raw).toContain('"novelty":[1]');
  });

  it("counts a payment that we pay out for DRAP as money in, and guesses no sign for another type", async () => {
    const incoming = await lookUpEdited(['"SD"', '"RV"']);
    expect([incoming.amount.toJSON(), incoming.fee]).toEqual([{ amount: "682.50", currency: "GHS" }, undefined]);
    expect((await lookUpEdited(['"SD"', '"XX"'])).amount).toBeUndefined();
  });

  it("fails on an amount that it can't read", async () => {
    const reading = lookUpEdited(['"sending_amount":200.00', '"sending_amount":"2OO"']);
    await expect(reading).rejects.toMatchObject({
      failure: "unreadable",
      message: expect.stringContaining("sending_amount"),
    });
  });
});

describe("DRAP's balance, codes and receipt", () => {
  it("gives the prefund after completed payments and their fees", async () => {
    const { context, simulator } = await withPayment({}, { settings: { paymentMode: "AP" } });
    simulator.book.fundings.push({ at: minutesAgo(60), amount: 100_010n });
    simulator.book.add(plan({ steps: [{ at: minutesAgo(1), stage: "failed" }] }));
    const balances = await calls.balances(context);
    expect(balances.map(({ available }) => available.toJSON())).toEqual([{ amount: "798.10", currency: "AED" }]);
    expect(simulator.requests.at(-1).url.search).toBe("?payment_mode=AP");
  });

  it.each([[[]], [[1, 2].map((closingBalance) => ({ closingBalance, currency: "AED" }))]])(
    "won't pick a balance from %j",
    async (data) => {
      await expect(calls.balances(await succeeding(data))).rejects.toThrow("payment mode");
    },
  );

  it("gives each list of codes as a table", async () => {
    const { context } = await connect(drap, drapDialect);
    const reasons = (await calls.referenceData(context)).find(({ name }) => name === "Cancel reasons");
    expect(reasons.columns).toEqual(["Code", "Name"]);
    expect(reasons.rows).toContainEqual(["R2", "Sent twice"]);
  });

  it("names a list the same in its other spelling, and shows lists of another shape", async () => {
    const context = await succeeding({
      sources_of_incomes: [{ id: 7, name: "Salary", code: "SLRY" }],
      purposes_of_transactions: [],
      transaction_states: [{ state: "EXECUTED", sub_states: [{ name: "TXN_RELEASED" }, { name: "TXN_TRANSMITTED" }] }],
    });
    expect(await calls.referenceData(context)).toEqual([
      { name: "Sources of income", columns: ["Code", "Name", "Id"], rows: [["SLRY", "Salary", "7"]] },
      { name: "Purposes", columns: [], rows: [] },
      {
        name: "Transaction states",
        columns: ["State", "Sub states"],
        rows: [["EXECUTED", "TXN_RELEASED, TXN_TRANSMITTED"]],
      },
    ]);
  });

  it("gives the receipt as a file, and keeps it out of the log", async () => {
    const { context, exchanges } = await withPayment();
    const { contentType, bytes } = await calls.receipt(context, KEY);
    expect(contentType).toBe("application/pdf");
    expect(Buffer.from(bytes).toString("latin1")).toMatch(/^%PDF-.*9731260000007919.*AED 200\.00.*%%EOF\n$/s);
    expect(exchanges.at(-1).reply).toBe('{"status":"success","status_code":200,"data":"[removed]"}');
    await expect(calls.receipt(context, { providerReference: "1" })).rejects.toThrow("DRAP has no payment 1.");
    await expect(calls.receipt(context, { reference: "DR1" })).rejects.toThrow("its own transaction number");
  });

  it("reads a receipt that lies beside the state, and never calls a page safe to show", async () => {
    const receipt = await calls.receipt(await succeeding({ state: "COMPLETED", data: "PGh0\nbWw+" }), KEY);
    expect(receipt).toEqual({ contentType: "application/octet-stream", bytes: Buffer.from("<html>") });
  });
});

describe("signing in at DRAP", () => {
  it("signs in once for concurrent calls, and once more when the token has expired", async () => {
    const { context, simulator } = await withPayment();
    const burst = () => Promise.all(Array.from({ length: 6 }, () => calls.lookUp(context, KEY)));
    await burst();
    expect(simulator.requests.filter(isSignIn)).toHaveLength(1);
    simulator.expireTokens();
    expect((await burst()).flat()).toHaveLength(6);
    expect(simulator.requests.filter(isSignIn)).toHaveLength(2);
  });

  it.each(["password", "clientSecret"])("tries a wrong %s only once", async (key) => {
    const { context, simulator } = await connect(drap, drapDialect, { settings: { [key]: "not-the-one" } });
    await expect(calls.test(context)).rejects.toMatchObject({ failure: "unauthorized" });
    expect(simulator.requests).toHaveLength(1);
  });

  it("doesn't take an unknown company for an unknown payment", async () => {
    const { context } = await withPayment({}, { settings: { company: "000000" } });
    await expect(calls.lookUp(context, KEY)).rejects.toThrow("DRAP doesn't recognise your company");
  });

  it("refuses a partner name that no header can hold", async () => {
    await expect(connect(drap, drapDialect, { settings: { sender: "Zoë" } })).rejects.toThrow("without accents");
  });

  it("logs and keeps no credential, token or identity document", async () => {
    const { context, simulator, exchanges } = await withPayment();
    const kept = JSON.stringify([await calls.lookUp(context, KEY), exchanges]);
    const { password, clientSecret } = simulator.settings;
    const token = (await context.tokens.read()).value;
    for (const secret of [
      password,
      clientSecret,
      token,
      "DOC500000001",
      "DOC240000002",
      papersOf(plan().sender).birthDate,
    ]) {
      expect(kept).not.toContain(secret);
    }
    expect(exchanges[0].reply).toContain('"refresh_token":"[removed]"');
    expect(exchanges[1].reply).toContain('"senderid":"[removed]"');
  });
});

describe("DRAP in trouble", () => {
  it.each(["timeout", "rate_limit", "server_error", "lost_reply"])(
    "is asked again after a %s, under a new request id",
    async (fault) => {
      const { context, simulator } = await withPayment({}, { timeoutMs: 1000 });
      simulator.fail(fault, { when: isCall });
      expect(await calls.lookUp(context, KEY)).toMatchObject([KEY]);
      const ids = simulator.requests.filter(isCall).map(({ headers }) => headers["x-request-id"]);
      expect(new Set(ids).size).toBeGreaterThan(1);
    },
  );

  it("is reported as unreachable when it stays down", async () => {
    const { context, simulator } = await withPayment();
    simulator.fail("server_error", { times: 3, when: isCall });
    await expect(calls.balances(context)).rejects.toMatchObject({ failure: "unreachable" });
  });

  it.each([
    [404, 40004, "Not found", "refused", "lacks a record"],
    [404, 40004, "Transaction sender not found", "refused", "lacks a record"],
    [406, 8076304, "No", "refused", "hasn't enabled receipts"],
    [422, 8076000, "Disrupted", "unreachable", "interrupted"],
    [401, 40001, "Denied", "unauthorized", "denies us access"],
    [200, 10000, "Bad payload", "refused", "couldn't read the request"],
    [406, 8076999, "Something new", "refused", "code 8076999"],
  ])("has HTTP %i with code %i (%s) put into words", async (status, code, message, failure, words) => {
    const context = await answering(json(status, { status: "failure", error_code: code, message }));
    const error = await calls.lookUp(context, KEY).catch((thrown) => thrown);
    expect(error).toMatchObject({ failure, details: { providerCode: String(code) } });
    expect(error.message).toContain(words);
    expect(error.message).toContain(`"${message}"`);
  });

  it("has a gateway's page put into words", async () => {
    const context = await answering({ status: 403, body: "<h1>Forbidden</h1>" });
    await expect(calls.test(context)).rejects.toThrow("allow its IP address");
  });
});

describe("DRAP's callbacks", () => {
  const settings = { callbackSecret: "shared-secret" };
  const body = '{ "transaction_ref_number": "9731260000007919", "state": "COMPLETED", "sub_state": "CREDITED" }\n';
  const hashOf = (text) => createHash("sha512").update(text).digest("hex");
  const trust = (text, hash, known = settings) =>
    callbacks.verify({ method: "POST", headers: { hash }, query: "", body: Buffer.from(text) }, { settings: known })
      .trust;
  const read = (text) => callbacks.read({ query: "", body: Buffer.from(text) }, settings);

  it("accepts and reads one with only the document's three fields", () => {
    const hash = hashOf(`${body}shared-secret`);
    expect([trust(body, hash), trust(body, hash.toUpperCase())]).toEqual(["signed", "signed"]);
    expect(read(body)).toEqual([
      { ...KEY, status: "completed", providerStatus: "COMPLETED/CREDITED", raw: JSON.stringify(JSON.parse(body)) },
    ]);
    expect(callbacks.acknowledgement).toMatchObject({ status: 200, body: '{"state":"ACKNOWLEDGED"}' });
  });

  it("refuses a changed body, another secret and a missing hash", () => {
    expect(trust(body.replace("7919", "7918"), hashOf(`${body}shared-secret`))).toBe("refused");
    expect(trust(body, hashOf(`${body}another-secret`))).toBe("refused");
    expect(trust(body, undefined)).toBe("refused");
  });

  it("takes one as a hint only where no secret was agreed", () => {
    expect(trust(body, hashOf(body), {})).toBe("unsigned");
  });

  it("keeps a number sent bare exact, and fails on a callback without one", () => {
    expect(read(body.replace('"9731260000007919"', "9731260000007919"))).toMatchObject([KEY]);
    expect(() => read('{"state":"COMPLETED","sub_state":"CREDITED"}')).toThrow("transaction_ref_number");
  });

  it.each([
    [undefined, ["on_hold", "completed"]],
    ["repeated", ["on_hold", "completed", "on_hold", "completed"]],
    ["reordered", ["completed", "on_hold"]],
  ])("verifies and reads the simulator's (fault: %s)", async (fault, statuses) => {
    const steps = [
      { at: minutesAgo(9), stage: "on_hold", words: "IN_PROGRESS/AML_MARKED_FOR_EDD" },
      { at: minutesAgo(2), stage: "completed", words: "COMPLETED/AVAILABLE_PAID" },
    ];
    const { context, simulator } = await withPayment({ steps });
    const { url, received } = await receiveCallbacks();
    simulator.callbackTarget.url = url;
    await simulator.sendCallbacks(fault);
    expect(received.map((request) => callbacks.verify(request, context).trust)).toEqual(statuses.map(() => "signed"));
    const observations = received.flatMap((request) => callbacks.read(request, context.settings));
    expect(observations).toMatchObject(statuses.map((status) => ({ ...KEY, status })));
  });
});

describe("the DRAP simulator", () => {
  it("refuses a repeated request id, a missing header and a wrong method", async () => {
    const { context, simulator } = await connect(drap, drapDialect);
    await calls.test(context);
    const { url, headers } = simulator.requests.at(-1);
    const codeFor = async (changes, method = "GET") =>
      (await (await fetch(url, { method, headers: { ...headers, ...changes } })).json()).error_code;
    expect(await codeFor({ "x-request-id": "sampleexchange1" })).toBeUndefined();
    expect(await codeFor({ "x-request-id": "sampleexchange1" })).toBe(40000);
    expect(await codeFor({ "x-request-id": "sampleexchange2", branch: "" })).toBe(40000);
    expect(await codeFor({ "x-request-id": "sampleexchange3" }, "POST")).toBe(40005);
  });
});
