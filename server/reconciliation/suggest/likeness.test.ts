import { describe, expect, it } from "vitest";
import { hasSimilarName, likelySlips, slipBetween } from "./likeness";

describe("a slip between two references", () => {
  it.each([
    ["tx12345", "tx12354", "swapped"],
    ["tx12345", "xt12345", "swapped"],
    ["tx12345", "tx12745", "one_off"],
    ["tx12345", "tx1245", "one_off"],
    ["tx12345", "tx123450", "one_off"],
    ["tx12345", "tx12345", null],
    ["tx12345", "tx12543", null],
    ["tx12345", "tx123", null],
  ])("%s and %s: %s", (a, b, slip) => {
    expect([slipBetween(a, b), slipBetween(b, a)]).toEqual([slip, slip]);
  });

  it("is what each looked-up spelling is", () => {
    const slips = likelySlips("tx105");
    expect(slips).toEqual(expect.arrayContaining(["tx015", "tx1o5", "tx15", "tx1057", "tx195"]));
    expect(slips.filter((slip) => !slipBetween("tx105", slip))).toEqual([]);
  });
});

describe("a similar name", () => {
  it.each([
    ["Transfer to SAMPLE A", true],
    ["sample, abena", true],
    ["Abenna Sampel", true],
    ["Kojo Sample", false],
    ["A S", false],
    ["0200000001", false],
  ])("to Abena Sample in %s: %s", (text, similar) => {
    expect(hasSimilarName(text, "Abena Sample")).toBe(similar);
  });
});
