import { deriveState, type PaymentState } from "./derive-state";
import { type PaymentEvent, paymentKey } from "./events";

export interface Payment<Event extends PaymentEvent = PaymentEvent> {
  key: string;
  state: PaymentState;
  events: Event[];
}

/**
 * Sorts events into payments. Those that name only our reference join the one payment that has it, are a payment of
 * their own while none has it, and belong to none when several do.
 */
export function groupEvents<Event extends PaymentEvent>(byKey: ReadonlyMap<string, Event[]>): Payment<Event>[] {
  const payments: Payment<Event>[] = [];
  const owners = new Map<string, Payment<Event>[]>();
  const groups = [...byKey];

  for (const [key, events] of groups.filter(([name]) => name.startsWith("p:"))) {
    const state = deriveState(events);
    if (!state) continue;
    const payment = { key, state, events };
    payments.push(payment);
    const ours = paymentKey({ reference: state.facts.reference });
    owners.set(ours, [...(owners.get(ours) ?? []), payment]);
  }

  for (const [key, loose] of groups.filter(([name]) => name.startsWith("r:"))) {
    const [owner, ...rivals] = owners.get(key) ?? [];
    const events = [...(owner?.events ?? []), ...loose];
    const state = rivals.length === 0 && deriveState(events);
    if (state && owner) Object.assign(owner, { state, events });
    else if (state) payments.push({ key, state, events });
  }
  return payments;
}
