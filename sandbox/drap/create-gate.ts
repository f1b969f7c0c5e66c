import { randomInt } from "node:crypto";
import { BearerTokens, randomSecret } from "../kit/bearer-tokens";
import { json, type SimReply, type SimRequest } from "../kit/dialect";
import { failure } from "./envelope";

const PARTNER_HEADERS = ["sender", "channel", "company", "branch"] as const;
const KEPT_REQUEST_IDS = 50_000;

export interface Gate {
  credentials: Record<string, string>;
  tokens: BearerTokens;
  /** Answers a sign-in and refuses whoever may not pass. Undefined lets the request through. */
  answer(request: SimRequest): SimReply | undefined;
}

export function createGate(): Gate {
  const credentials = {
    clientId: "sample-exchange",
    clientSecret: randomSecret(),
    username: "sample-operator",
    password: randomSecret(),
    sender: "sampleexchange",
    channel: "Direct",
    company: String(randomInt(100_000, 1_000_000)),
    branch: String(randomInt(100_000, 1_000_000)),
  };
  const tokens = new BearerTokens(900);
  const requestIds = new Set<string>();

  function signIn({ method, headers, body }: SimRequest): SimReply {
    const refuse = (status: number, error: string, why: string): SimReply =>
      json(status, { error, error_description: why });
    const form = new URLSearchParams(body);
    if (method !== "POST") return failure(405, 40005, "Method not allowed");
    if (headers["content-type"] !== "application/x-www-form-urlencoded" || form.get("grant_type") !== "password") {
      return refuse(400, "invalid_request", "A form with the password grant is required");
    }
    if (form.get("client_id") !== credentials.clientId || form.get("client_secret") !== credentials.clientSecret) {
      return refuse(401, "unauthorized_client", "Unknown client or wrong secret");
    }
    if (form.get("username") !== credentials.username || form.get("password") !== credentials.password) {
      return refuse(401, "invalid_grant", "Unknown user or wrong password");
    }
    return json(200, {
      access_token: tokens.issue(),
      expires_in: tokens.lifeSeconds,
      refresh_expires_in: 2 * tokens.lifeSeconds,
      refresh_token: randomSecret(),
      token_type: "Bearer",
      "not-before-policy": 0,
      session_state: randomSecret(),
      scope: form.get("scope") ?? "profile",
    });
  }

  function isNewRequestId(id: string): boolean {
    if (!/^[A-Za-z0-9]{1,60}$/.test(id) || requestIds.has(id)) return false;
    if (requestIds.size >= KEPT_REQUEST_IDS) requestIds.clear();
    requestIds.add(id);
    return true;
  }

  function answer(request: SimRequest): SimReply | undefined {
    const { headers, url } = request;
    if (url.pathname === "/auth/realms/cdp/protocol/openid-connect/token") return signIn(request);
    if (!tokens.accept(request)) return failure(401, 40001, "Not authorized");
    if (headers["content-type"] !== "application/json" || PARTNER_HEADERS.some((name) => !headers[name])) {
      return failure(400, 40000, "A required header is missing");
    }
    if (PARTNER_HEADERS.some((name) => headers[name] !== credentials[name])) {
      return failure(404, 40004, "Partner not found");
    }
    const id = String(headers["x-request-id"] ?? "");
    if (id.startsWith(credentials.sender) && isNewRequestId(id)) return undefined;
    return failure(400, 40000, "X-REQUEST-ID must be new, alphanumeric, and begin with the partner's name");
  }

  return { credentials, tokens, answer };
}
