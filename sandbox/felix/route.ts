import { z } from "zod";
import { type BearerTokens, randomSecret } from "../kit/bearer-tokens";
import { json, type SimReply, type SimRequest, type Stagehands } from "../kit/dialect";
import { minorUnits, type Step } from "../kit/payment";
import { withCheckDigit, writeTransaction } from "./write-transaction";

export interface Account extends Stagehands {
  id: string;
  email: string;
  password: string;
  tokens: BearerTokens;
  callbackHeaders: Record<string, string>;
}

const signInBody = z.object({ email: z.string(), password: z.string() });
const callbackBody = z.object({ url: z.url().max(2083), headers: z.record(z.string(), z.string()).default({}) });
const searchBody = z.object({
  // No filter is documented, so the simulator knows none.
  filters: z.strictObject({}),
  limit: z.int().min(1).max(100).default(10),
  offset: z.int().min(0).default(0),
  order_by: z.literal("created_at").default("created_at"),
});

const name = z.string().min(1);
const initiateBody = z.strictObject({
  amount: z.string().default("0"),
  currency: z.enum(["MXN", "USD"]).default("MXN"),
  name,
  middle_name: name.optional(),
  lastname: name,
  second_lastname: name.optional(),
  city: name.optional(),
  state: name.optional(),
  clabe: z.string(),
});

function withBody<T>(request: SimRequest, schema: z.ZodType<T>, answer: (body: T) => SimReply): SimReply {
  let body: unknown;
  try {
    body = request.headers["content-type"] === "application/json" ? JSON.parse(request.body) : undefined;
  } catch {
    return json(400, { detail: "The body is not JSON" });
  }
  const result = schema.safeParse(body);
  if (result.success) return answer(result.data);
  const detail = result.error.issues.map(({ path, message }) => ({ loc: ["body", ...path], msg: message }));
  return json(422, { detail });
}

function signIn({ id, email, password, tokens }: Account, given: z.infer<typeof signInBody>): SimReply {
  if (given.email !== email || given.password !== password) return json(401, { detail: "Wrong email or password" });
  const token = { id_token: tokens.issue(), refresh_token: randomSecret(), expires_in: tokens.lifeSeconds };
  return json(200, { ...token, id, email });
}

function details({ book }: Account, id: string): SimReply {
  if (!z.guid().safeParse(id).success) return json(400, { detail: "The id is not a UUID" });
  const view = book.find((payment) => payment.providerReference === id);
  return view ? json(200, writeTransaction(view)) : json(400, { detail: "Transaction not found" });
}

/** The made-up sender starts and pays within seconds. */
function initiate({ book }: Account, { amount, ...facts }: z.infer<typeof initiateBody>): SimReply {
  const size = minorUnits(amount);
  if (size === undefined) return json(400, { detail: "The amount is not valid" });
  if (!/^\d{18}$/.test(facts.clabe) || withCheckDigit(facts.clabe.slice(0, 17)) !== facts.clabe) {
    return json(400, { detail: "The CLABE is not valid" });
  }
  const step: Step = { at: book.now(), stage: "pending", words: "CREATED" };
  const payment = book.add({
    reference: "",
    amount: -size,
    fee: 0n,
    sender: { firstName: "Paying", lastName: "Sample", phone: "+12025550100", country: "US" },
    receiver: { firstName: facts.name, lastName: facts.lastname, phone: "", country: "MX" },
    steps: [step],
    facts,
  });
  book.count("initiate", payment.providerReference);
  book.follow(payment, 2, { stage: "pending", words: "CONFIRMED" });
  book.follow(payment, 2, { stage: "completed" });
  return json(201, writeTransaction({ ...payment, createdAt: step.at, step, history: [step] }));
}

export function route(account: Account, request: SimRequest): SimReply {
  const line = `${request.method} ${request.url.pathname}`;
  if (line === "POST /api/v1/signin") return withBody(request, signInBody, (body) => signIn(account, body));
  if (!line.includes(" /api/v1/")) return json(404, { detail: "Not Found" });
  if (!account.tokens.accept(request)) return json(401, { detail: "The token is missing, wrong or expired" });

  if (line === "GET /api/v1/providers/me") {
    const { id, email, callbackHeaders: headers, callbackTarget } = account;
    return json(200, { id, name: "Sample Remittances", email, headers, callback_url: callbackTarget.url });
  }
  if (line === "POST /api/v1/providers/callback") {
    return withBody(request, callbackBody, ({ url, headers }) => {
      account.callbackTarget.url = url;
      account.callbackHeaders = headers;
      return json(200, null);
    });
  }
  if (line === "POST /api/v1/transactions/search") {
    return withBody(request, searchBody, ({ offset, limit }) => {
      const page = account.book.all().slice(offset, offset + limit);
      return json(200, page.map(writeTransaction));
    });
  }
  if (line === "POST /api/v1/transactions") return withBody(request, initiateBody, (body) => initiate(account, body));
  const id = /^GET \/api\/v1\/transactions\/([^/]+)$/.exec(line)?.[1];
  return id ? details(account, id) : json(404, { detail: "Not Found" });
}
