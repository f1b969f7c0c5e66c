import type { Payment, PaymentPlan, PaymentView, Step } from "./payment";

/** The payment as it stands at `time`, or nothing if it doesn't exist yet. */
export function viewAt(payment: Payment, time: Date): PaymentView | undefined {
  const history = payment.steps.filter((step) => step.at <= time);
  const [first, step] = [history[0], history.at(-1)];
  return first && step && { ...payment, createdAt: first.at, step, history };
}

/** What the payment has done to the balance: its net while it is completed, else nothing. */
export function movement(view: PaymentView): bigint {
  return view.step.stage === "completed" ? view.amount - view.fee : 0n;
}

/** One simulated provider's own records. */
export class Book {
  readonly payments: Payment[] = [];
  /** The opening balance and later top-ups, in minor units. */
  readonly fundings: { at: Date; amount: bigint }[] = [];
  /** Every write that took effect, oldest first, so that a test can count them. */
  readonly carriedOut: { operation: string; reference: string; at: Date }[] = [];
  /** A provider's other records, as plain data under a name of its choosing. */
  readonly sections: Record<string, unknown> = {};
  /** Tests and the demo's history set another clock. */
  now: () => Date = () => new Date();

  constructor(private readonly providerReference: (serial: number, plan: PaymentPlan) => string) {}

  add(plan: PaymentPlan): Payment {
    const serial = this.payments.length + 1;
    const providerReference = this.providerReference(serial, plan);
    const payment = { ...plan, steps: [...plan.steps], serial, providerReference };
    this.payments.push(payment);
    return payment;
  }

  /** Moves a payment on now, in place of whatever was planned for it. */
  advance(payment: Payment, next: Omit<Step, "at">): Step {
    const stored = this.stored(payment);
    const step = { ...next, at: this.now() };
    stored.steps = [...stored.steps.filter((earlier) => earlier.at <= step.at), step];
    return step;
  }

  /** Plans one more step, some seconds after the last one. */
  follow(payment: Payment, seconds: number, next: Omit<Step, "at">): void {
    const { steps } = this.stored(payment);
    steps.push({ ...next, at: new Date((steps.at(-1)?.at ?? this.now()).getTime() + seconds * 1000) });
  }

  note(payment: Payment, facts: Record<string, string>): void {
    const stored = this.stored(payment);
    stored.facts = { ...stored.facts, ...facts };
  }

  count(operation: string, reference: string): void {
    this.carriedOut.push({ operation, reference, at: this.now() });
  }

  section<Records>(name: string, empty: () => Records): Records {
    this.sections[name] ??= empty();
    return this.sections[name] as Records;
  }

  private stored(payment: Payment): Payment {
    const stored = this.payments[payment.serial - 1];
    if (!stored) throw new RangeError(`There is no payment ${payment.providerReference}.`);
    return stored;
  }

  /** The payments that exist by now, oldest first. */
  all(test: (payment: Payment) => boolean = () => true): PaymentView[] {
    const now = this.now();
    return this.payments
      .filter(test)
      .flatMap((payment) => viewAt(payment, now) ?? [])
      .sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime() || a.serial - b.serial);
  }

  find(test: (payment: Payment) => boolean): PaymentView | undefined {
    return this.all(test)[0];
  }

  /** Fundings and completed payments. */
  balance(): bigint {
    const now = this.now();
    const funded = this.fundings.reduce((sum, funding) => (funding.at <= now ? sum + funding.amount : sum), 0n);
    return this.all().reduce((sum, view) => sum + movement(view), funded);
  }

  /** What outgoing payments that are still under way will take from the balance, as a positive number. */
  reserved(): bigint {
    return this.all((payment) => payment.amount < 0n)
      .filter((view) => ["pending", "on_hold", "cancelling"].includes(view.step.stage))
      .reduce((sum, view) => sum + view.fee - view.amount, 0n);
  }
}
