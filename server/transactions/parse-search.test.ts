import { expect, it } from "vitest";
import { parseSearch } from "./parse-search";

it.each([
  ["1,234.50", "1234.50"],
  ["1.234,50", "1234.50"],
  ["−200", "200"],
  ["GHS 1 200", "1200"],
  ["0.50 usd", "0.50"],
  ["0240000693", undefined],
  ["+233240000693", undefined],
  ["PAY 200", undefined],
])("reads %s as the amount %s", (text, amount) => {
  expect(parseSearch(text).amount?.toString()).toBe(amount);
});
