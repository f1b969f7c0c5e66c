import { describe, expect, it } from "vitest";
import { korba } from "@/server/providers/korba";
import { receiveCallbacks } from "./harness";
import { answering, full, open } from "./korba-desk";

describe("Korba's mandates", () => {
  const terms = {
    customer_number: full,
    amount: "20",
    frequency_type: "Daily",
    start_date: "2020-01-01",
    end_date: "2099-01-01",
  };
  const which = { customer_number: full, mandate_id: "001" };

  it("waits for the customer, and calls back for the mandate and for each debit", async () => {
    const { pay, settle, simulator, wait, book } = await open();
    const { url, received } = await receiveCallbacks();
    simulator.callbackTarget.url = url;
    const [approved, declined] = [
      await pay("create_mandate", terms),
      await pay("create_mandate", { ...terms, customer_number: "233240000404" }),
    ];
    expect([approved.outcome, (await settle(approved)).outcome]).toEqual(["pending", "pending"]);
    wait(5);
    expect(await settle(approved)).toEqual({ outcome: "done", message: "Mandate 001 is approved" });
    expect(await settle(declined)).toEqual({ outcome: "refused", message: "The customer declined" });
    wait(26 * 3600);
    await simulator.sendCallbacks();
    const [yes, no] = [
      [approved.order.reference, "completed"],
      [declined.order.reference, "failed"],
    ];
    expect(
      received.flatMap((request) => korba.callbacks.read(request)).map(({ reference, status }) => [reference, status]),
    ).toEqual([yes, no, yes, yes]);
    expect(book.balance()).toBe(104_000n);
  });

  it("goes by the callback where the status check doesn't know mandates", async () => {
    const { pay, settle } = await open(answering("transaction_status", { success: false, error_code: 421 }));
    const sent = await pay("create_mandate", terms);
    expect((await settle(sent)).outcome).toBe("pending");
    expect((await settle(sent, { heard: { status: "completed", providerStatus: "SUCCESS" } })).outcome).toBe("done");
  });

  it.each([
    ["create_mandate", terms, 108_000n],
    ["update_mandate", { ...terms, ...which, amount: "35" }, 107_000n],
    ["cancel_mandate", which, 100_000n],
  ])("carries out %s once when its reply is lost", async (id, typed, balance) => {
    const { pay, settle, simulator, wait, book, context } = await open();
    await pay("create_mandate", terms);
    simulator.fail("lost_reply");
    const lost = await pay(id, typed);
    wait(5);
    expect([lost.outcome, (await settle(lost)).outcome]).toEqual(["unknown", "done"]);
    wait(26 * 3600);
    await korba.calls.test(context);
    expect([book.carriedOut.length, book.balance()]).toEqual([2, balance]);
  });

  it("cancels a pre-approval, and refuses what the customer doesn't have", async () => {
    const { pay, order } = await open();
    expect((await pay("cancel_pre_approval", { customer_number: full })).outcome).toBe("refused");
    await pay("create_mandate", terms);
    expect((await pay("cancel_pre_approval", { customer_number: full })).outcome).toBe("done");
    expect(await pay("cancel_mandate", which)).toMatchObject({
      outcome: "refused",
      message: expect.stringMatching(/no such mandate/),
    });
    await expect(order("create_mandate", { ...terms, end_date: "2019-01-01" })).rejects.toThrow(/Last day/);
  });
});
