import type { CallbackRequest, CallbackRules, Observation } from "../contract";
import { parseJson, rawJson, validate } from "../wire";
import { NAME, SECRET_KEYS } from "./fields";
import { observe } from "./mapping";
import { callbackSchema } from "./schemas";

function read({ body }: Pick<CallbackRequest, "body">): Observation[] {
  const content = parseJson(NAME, new TextDecoder().decode(body));
  return [observe(validate(NAME, callbackSchema, content), rawJson(content, SECRET_KEYS))];
}

export const callbacks: CallbackRules = {
  methods: ["POST"],
  // DT One signs nothing, so a forged callback can't be told from a real one until DT One is asked.
  verify: () => ({ trust: "unsigned" }),
  acknowledgement: { status: 200 },
  read,
};
