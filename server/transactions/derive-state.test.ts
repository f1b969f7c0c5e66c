import { describe, expect, it } from "vitest";
import { deriveState } from "./derive-state";
import { toEvent } from "./events";

const minute = (count) => new Date(Date.UTC(2026, 2, 10, 8, count));
const event = (report, status, more = {}) =>
  toEvent(report, { providerReference: "P1", status, providerStatus: status.toUpperCase(), raw: "{}", ...more });
const read = (status, at) => event({ source: "requery", at: minute(at) }, status);
const listed = (status, was, at) =>
  event({ source: "sync", at: minute(at) }, status, { statusAt: minute(was), historic: true });
const told = (status, was, at) =>
  event({ source: "callback", at: minute(at) }, status, was === null ? {} : { statusAt: minute(was) });
const hinted = (status, at) => event({ source: "callback", at: minute(at), unsigned: true }, status);

describe("a payment's status", () => {
  it.each([
    [
      "stays completed when its pending callback arrives late",
      [read("completed", 2), told("pending", null, 9)],
      "completed",
    ],
    ["stays completed when a later read says pending", [told("completed", 1, 1), read("pending", 2)], "completed"],
    ["follows failed to completed", [read("failed", 1), told("completed", 2, 3)], "completed"],
    ["follows failed to a completion without a time", [read("failed", 1), told("completed", null, 3)], "completed"],
    ["doesn't fail on a callback once completed", [read("completed", 1), told("failed", 5, 5)], "completed"],
    ["fails on a later read", [told("completed", null, 1), read("failed", 2)], "failed"],
    ["doesn't fail on an old report", [read("completed", 2), listed("failed", 1, 9)], "completed"],
    ["stays reversed when a later read says completed", [told("reversed", 3, 3), read("completed", 4)], "reversed"],
    ["is cancelling while that is the latest word", [read("completed", 1), read("cancelling", 2)], "cancelling"],
    [
      "is completed again after a refused cancellation",
      [read("completed", 1), read("cancelling", 2), read("pending", 3)],
      "completed",
    ],
    ["isn't cancelling on a callback without a time", [read("completed", 1), told("cancelling", null, 2)], "completed"],
    ["is the latest open one by the provider's clock", [told("on_hold", 2, 3), told("pending", 1, 4)], "on_hold"],
    [
      "keeps a read's open status against a callback without a time",
      [read("pending", 1), told("on_hold", null, 2)],
      "pending",
    ],
    ["keeps a hold against a day's report read later", [read("on_hold", 2), listed("pending", 1, 9)], "on_hold"],
    ["ignores an unsigned callback", [read("pending", 1), hinted("completed", 2)], "pending"],
    ["doesn't exist on unsigned callbacks alone", [hinted("completed", 2)], undefined],
  ])("%s", (_, events, status) => {
    expect(deriveState(events)?.status).toBe(status);
    expect(deriveState(events.toReversed())?.status).toBe(status);
  });

  it("is flagged while the latest words are unknown", () => {
    const events = [read("completed", 1), read("unknown", 2)];
    expect(deriveState(events)).toMatchObject({ status: "completed", unknownWords: "UNKNOWN" });
    expect(deriveState([...events, read("completed", 3)]).unknownWords).toBeNull();
  });

  it("dates from its latest return", () => {
    expect(deriveState([read("on_hold", 1), read("pending", 2), read("on_hold", 3)]).statusAt).toEqual(minute(3));
  });
});
