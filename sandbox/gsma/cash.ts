import type { Book } from "../kit/book";
import { minorUnits, type Person, type Step } from "../kit/payment";
import { codesOf } from "./codes";
import { findCustomer, statusOfWallet } from "./customers";
import { ACCOUNT, CURRENCY } from "./records";
import type { Result } from "./writes";

const APPROVAL_MS = 3_000;
const MOST = 25_000_000n;
const AGENT: Person = { firstName: "Example", lastName: "Transfers", phone: ACCOUNT.msisdn, country: "KE" };

const pairsIn = (party: unknown): { key?: string; value?: string }[] => (Array.isArray(party) ? party : []);

function isOurs(party: unknown): boolean {
  const pairs = pairsIn(party);
  return (
    pairs.length > 0 &&
    pairs.every(({ key, value }) => Object.entries(ACCOUNT).some((own) => own[0] === key && own[1] === value))
  );
}

/** A code works once. The standard has no state for a spent one, so it shows as expired. */
function redeem(book: Book, phone: string, given: unknown, amount: bigint): boolean {
  const code = codesOf(book, phone).find(
    ({ authorisationCode, codeState }) => authorisationCode === given && codeState === "active",
  );
  const allowed = minorUnits(code?.amount) ?? 0n;
  if (!code || amount > allowed || (code.amountType === "exact" && amount < allowed)) return false;
  code.codeState = "expired";
  return true;
}

export function moveCash(book: Book, type: string, body: Record<string, unknown>): Result {
  if (type !== "deposit" && type !== "withdrawal")
    return { error: "transactionTypeError", why: "An agent can't do this" };
  const isDeposit = type === "deposit";
  const [ours, theirs] = isDeposit ? [body.debitParty, body.creditParty] : [body.creditParty, body.debitParty];
  const amount = minorUnits(body.amount);
  if (body.amount === undefined || !theirs)
    return { error: "mandatoryValueNotSupplied", why: "amount or a party is missing" };
  if (amount === undefined) return { error: "formatError", why: "amount is malformed" };
  if (body.currency !== CURRENCY) return { error: "currencyNotSupported", why: "currency is not the account's" };
  if (amount < 100n) return { error: "lessThanTransactionMinValue", why: "The least is 1.00" };
  if (amount > MOST) return { error: "greaterThanTransactionMaxValue", why: "The most is 250000.00" };
  if (isOurs(theirs)) return { error: "samePartiesError", why: "Both parties are the agent" };
  const person = findCustomer(book, pairsIn(theirs).find(({ key }) => key === "msisdn")?.value ?? "");
  if (!person || !isOurs(ours)) return { error: "identifierError", why: "A party is unknown" };
  if (statusOfWallet(person) !== "available") return { error: "incorrectState", why: "The wallet is blocked" };
  if (isDeposit && amount > book.balance() - book.reserved())
    return { error: "insufficientFunds", why: "The agent's float is too low" };
  if (body.oneTimeCode && !redeem(book, person.phone, body.oneTimeCode, amount)) {
    return { error: "requestDeclined", why: "The code doesn't allow this" };
  }

  const [at, reason] = [book.now(), typeof body.descriptionText === "string" ? body.descriptionText : undefined];
  const steps: Step[] =
    isDeposit || body.oneTimeCode
      ? [{ at, stage: "completed", reason }]
      : [
          { at, stage: "pending", reason },
          { at: new Date(at.getTime() + APPROVAL_MS), stage: "completed", reason },
        ];
  const { providerReference: reference } = book.add({
    reference: String(body.requestingOrganisationTransactionReference ?? ""),
    amount: isDeposit ? -amount : amount,
    fee: 0n,
    sender: isDeposit ? AGENT : person,
    receiver: isDeposit ? person : AGENT,
    steps,
    facts: { type },
  });
  book.count(type, reference);
  return { link: `/transactions/${reference}`, reference };
}
