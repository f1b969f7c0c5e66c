import { randomBytes, randomUUID } from "node:crypto";
import { fillForm, resolveForm } from "@/server/providers/resolve-form";

/** A provider's look-ups and payment types without the gate or the cache. `connected` comes from `connect`. */
export function paying(provider, { context, simulator }) {
  const lookup = (id) => provider.lookups.find((known) => known.id === id);
  const typeOf = (id) => provider.paying.types.find((known) => known.id === id);
  const filled = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value));
  const sources = {
    settings: context.settings,
    currency: simulator.dialect.currency,
    lookUp: (id, values = {}) => lookup(id).run(context, filled(values)),
    async table(name) {
      const table = (await provider.calls.referenceData(context)).find((known) => known.name === name);
      return (table?.rows ?? []).map((row) => Object.fromEntries(table.columns.map((column, at) => [column, row[at]])));
    },
  };

  /** Checks the form and quotes, as a request does. */
  async function order(id, typed, more = {}) {
    const { values } = await fillForm(typeOf(id).form, typed, sources);
    const quote = await typeOf(id).quote(context, values, sources);
    const reference = `MP${randomBytes(7).toString("hex").toUpperCase()}`;
    const references = quote.payments.map((_, at, all) => (all.length > 1 ? `${reference}-${at + 1}` : reference));
    const callbackUrl = simulator.callbackTarget.url ?? `${simulator.url}/no-callbacks`;
    return { reference, references, values, quote, progress: {}, callbackUrl, attemptId: randomUUID(), ...more };
  }

  /** Runs the steps until one isn't done. The result's `order` is the one that the last of them got. */
  async function send(id, first) {
    let result = { order: first };
    for (const [at, step] of typeOf(id).steps.entries()) {
      const progress = { ...result.order.progress, ...result.progress };
      const next = { ...first, progress, attemptId: at === 0 ? first.attemptId : randomUUID() };
      result = { ...(await step.send(context, next)), order: next, step };
      if (result.outcome !== "done") break;
    }
    return result;
  }

  return {
    sources,
    typeOf,
    order,
    send,
    form: (id, typed = {}) => resolveForm(typeOf(id).form, typed, sources),
    pay: async (id, typed, more) => send(id, await order(id, typed, more)),
    /** Asks about the result of `pay` or `send`. */
    settle: ({ step, order, handle, progress }, more = {}) =>
      step.settle(context, { ...order, progress: { ...order.progress, ...progress }, handle, ...more }),
    /** A look-up as a person browses it, with its parameters checked. */
    browse: async (id, typed = {}) =>
      lookup(id).run(context, (await fillForm(lookup(id).params, typed, sources)).values),
  };
}
