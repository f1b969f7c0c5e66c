import { json } from "@/sandbox/kit/dialect";
import { korbaDialect } from "@/sandbox/korba";
import { korba } from "@/server/providers/korba";
import { connect, minutesAgo, withReplies } from "./harness";
import { paying } from "./paying";

export async function open(dialect = korbaDialect, funds = 100_000n) {
  const connected = await connect(korba, dialect);
  const { book } = connected.simulator;
  book.fundings.push({ at: minutesAgo(60), amount: funds });
  const wait = (seconds) => {
    book.now = () => new Date(Date.now() + seconds * 1000);
  };
  return { ...connected, ...paying(korba, connected), book, wait };
}

export const to = (path) => (request) => request.url.pathname.endsWith(`/${path}/`);
export const answering = (path, body) =>
  withReplies(korbaDialect, (reply, request) => (to(path)(request) ? json(200, body) : reply));

export const phone = { customer_number: "0240000001" };
export const wallet = { network_code: "MTN", ...phone, amount: "25.5" };
export const full = "233240000001";
