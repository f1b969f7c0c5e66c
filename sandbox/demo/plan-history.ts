import { Dice } from "../books/dice";
import type { Book } from "../kit/book";
import type { Dialect } from "../kit/dialect";
import type { PaymentPlan } from "../kit/payment";
import type { Corridor, Move } from "./corridors";
import { peopleOf } from "./people";

export const HISTORY_DAYS = 60;
export const DAY_MS = 86_400_000;
const MINUTE_MS = 60_000;

/** What the company aims to hold after a top-up, and the days before today on which it tops up. */
const FUNDED_DAYS = 14n;
const TOP_UPS = [HISTORY_DAYS + 1, 53, 46, 39, 32, 25, 18, 11, 4];

/** The company's money out on an average day, in minor units. */
export function dailySpending(book: Book): bigint {
  const out = book.payments.filter((payment) => payment.amount < 0n);
  return out.reduce((sum, { amount, fee }) => sum + fee - amount, 0n) / BigInt(HISTORY_DAYS);
}

/** Up to a round figure of two leading digits. */
export function roundSum(minor: bigint): bigint {
  const step = 10n ** BigInt(Math.max(minor.toString().length - 2, 2));
  return ((minor + step - 1n) / step) * step;
}

function usualMoves(dice: Dice, corridor: Corridor, dialect: Dialect, daysAgo: number): Move[] {
  const [luck, soon] = [dice.share(), dice.integer(1, 12)];
  const start: Move = [0, "pending"];
  if (luck < 0.04) return [start, [soon, "failed", undefined, dice.pick(corridor.failures)]];
  if (luck < 0.05 && dialect.stages.includes("cancelled")) return [start, [soon, "cancelled"]];
  if (luck < 0.06 && daysAgo > 3 && dialect.stages.includes("reversed")) {
    return [start, [soon, "completed"], [dice.integer(600, 2400), "reversed"]];
  }
  return [start, [soon, "completed"]];
}

function fund(book: Book, corridor: Corridor, now: Date): void {
  const target = dailySpending(book) * FUNDED_DAYS;
  const realClock = book.now;
  for (const daysAgo of corridor.runsLow ? TOP_UPS.slice(0, -1) : TOP_UPS) {
    const at = new Date(now.getTime() - daysAgo * DAY_MS);
    book.now = () => at;
    if (book.balance() < target) book.fundings.push({ at, amount: roundSum(target - book.balance()) });
  }
  book.now = realClock;
}

/** Fills an empty book with two months of payments, today's troubles, and a few payments that have yet to finish. */
export function planHistory(book: Book, corridor: Corridor, dialect: Dialect, now: Date): void {
  const dice = new Dice(corridor.payments);
  const [senders, receivers] = [peopleOf(corridor.senders), corridor.receivers.flatMap(peopleOf)];
  const stories: { agoMs: number; moves: Move[]; collects?: boolean }[] = [];

  for (let count = 0; count < corridor.payments; count++) {
    const daysAgo = 0.02 + ((count + dice.share()) * (HISTORY_DAYS - 0.02)) / corridor.payments;
    const moves = usualMoves(dice, corridor, dialect, daysAgo);
    const collects = dialect.collects && moves.at(-1)?.[1] === "completed" && dice.share() < 0.2;
    stories.push({ agoMs: daysAgo * DAY_MS, moves, collects });
  }
  for (const { hoursAgo, moves } of corridor.troubles) {
    for (const hours of hoursAgo) stories.push({ agoMs: hours * 60 * MINUTE_MS, moves });
  }
  for (const inMinutes of [1, 6]) {
    const age = dice.integer(2, 45);
    stories.push({
      agoMs: age * MINUTE_MS,
      moves: [
        [0, "pending"],
        [age + inMinutes + dice.share(), "completed"],
      ],
    });
  }
  for (let count = 0; count < 3; count++) {
    stories.push({
      agoMs: dice.integer(2, 45) * MINUTE_MS,
      moves: [
        [0, "pending"],
        [1, "completed"],
      ],
    });
  }

  stories.sort((a, b) => b.agoMs - a.agoMs);
  for (const [index, { agoMs, moves, collects }] of stories.entries()) {
    const [least, most] = corridor.sizes;
    const round = Math.ceil(dice.integer(least, most) / least) * least * 100;
    const size = BigInt(dice.share() < 0.5 ? round : dice.integer(least * 100, most * 100));
    const [sender, receiver] = [dice.pick(senders), dice.pick(receivers)];
    const plan: PaymentPlan = {
      reference: `${corridor.prefix}${100_001 + index}`,
      amount: collects ? size : -size,
      fee: collects ? 0n : corridor.fee(size),
      sender,
      receiver,
      steps: moves.map(([minutes, stage, words, reason]) => ({
        at: new Date(Math.floor((now.getTime() - agoMs + minutes * MINUTE_MS) / 1000) * 1000),
        stage,
        words,
        reason,
      })),
    };
    book.add(plan);
  }
  fund(book, corridor, now);
}
