import { LosslessNumber } from "lossless-json";
import { json, type SimReply } from "../kit/dialect";
import { decimalText } from "../kit/payment";

export function success(data: unknown): SimReply {
  return json(200, { status: "success", status_code: 200, data });
}

export function failure(
  status: number,
  code: number | undefined,
  message: string,
  headers?: Record<string, string>,
): SimReply {
  return json(status, { status: "failure", status_code: status, error_code: code, message }, headers);
}

/** DRAP writes amounts as bare numbers. */
export function bareNumber(minor: bigint, digits = 2): LosslessNumber {
  return new LosslessNumber(decimalText(minor, digits));
}
