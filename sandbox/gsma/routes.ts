import type { Book } from "../kit/book";
import type { SimReply } from "../kit/dialect";
import { describeCodes } from "./codes";
import { accountOf, findCustomer, statusOfWallet } from "./customers";
import { ACCOUNT, balanceOf, findTransaction, statementEntryOf, transactionsBetween } from "./records";
import { refuse, reply } from "./replies";

/** Fewer than a client asks for, as an operator may decide. */
const MOST_ROWS = 40;
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

export function parseDateTime(text: string): number {
  return DATE_TIME.test(text) ? Date.parse(text) : Number.NaN;
}

function isOurAccount(segments: string[]): boolean {
  const given = segments.length === 1 ? (segments[0]?.split("$") ?? []) : [segments.join("@")];
  const own = Object.entries(ACCOUNT).map(([key, value]) => `${key}@${value}`);
  return given.length <= 3 && given.every((identifier) => own.includes(identifier));
}

function list(book: Book, query: URLSearchParams, asEntries: boolean): SimReply {
  const [limit, offset] = [query.get("limit") ?? "50", query.get("offset") ?? "0"];
  const from = parseDateTime(query.get("fromDateTime") ?? "1970-01-01T00:00:00Z");
  const to = parseDateTime(query.get("toDateTime") ?? "9999-01-01T00:00:00Z");
  if (!/^[1-9]\d*$/.test(limit) || !/^\d+$/.test(offset) || Number.isNaN(from + to)) {
    return refuse("formatError", "limit, offset or a date is malformed");
  }
  const [status, type] = [query.get("transactionStatus"), query.get(asEntries ? "displayType" : "transactionType")];
  const rows = transactionsBetween(book, from, to).filter(
    (row) => (!status || row.transactionStatus === status) && (!type || row.type === type),
  );
  const start = Number(offset);
  if (start > 0 && start >= rows.length) return refuse("invalidOffset", "The offset is past the last record");
  const page = rows.slice(start, start + Math.min(Number(limit), MOST_ROWS));
  return reply(200, asEntries ? page.map(statementEntryOf) : page, {
    "x-records-available-count": String(rows.length),
    "x-records-returned-count": String(page.length),
  });
}

/** Answers a GET. `path` is the decoded segments after the base, and nothing comes back for one that isn't served. */
export function route(book: Book, path: string[], query: URLSearchParams): SimReply | undefined {
  const [resource, ...rest] = path;
  if (resource === "heartbeat" && rest.length === 0) return reply(200, { serviceStatus: "available" });

  if ((resource === "transactions" || resource === "statemententries") && rest.length === 1) {
    const row = findTransaction(book, rest[0] ?? "");
    if (!row) return refuse("identifierError", "No transaction has this reference");
    return reply(200, resource === "transactions" ? row : statementEntryOf(row));
  }

  if (resource !== "accounts") return undefined;
  const customer = rest.length === 2 && rest[0] === "msisdn" && accountOf(book, rest[1] ?? "");
  if (customer) return reply(200, customer);
  const person = rest[0] === "msisdn" && findCustomer(book, rest[1] ?? "");
  if (person && rest[2] === "status") return reply(200, { accountStatus: statusOfWallet(person) });
  if (person && rest[2] === "accountname")
    return reply(200, { name: { firstName: person.firstName, lastName: person.lastName } });
  if (person && rest[2] === "authorisationcodes") return describeCodes(book, person.phone, rest[3], query);
  const [account, part] = [rest.slice(0, -1), rest.at(-1)];
  const self = account.length === 0 && part === "balance";
  if (!self && !isOurAccount(account)) return refuse("identifierError", "No account has these identifiers");
  if (part === "balance") return reply(200, balanceOf(book));
  if (part === "transactions" || part === "statemententries") return list(book, query, part === "statemententries");
  return undefined;
}
