import { createHash } from "node:crypto";
import type { CallbackRules } from "../contract";
import { sameSecret } from "../same-secret";
import { parseJson, rawJson, validate } from "../wire";
import { NAME, SECRET_KEYS } from "./fields";
import { callbackSchema } from "./schemas";
import { readStatus } from "./statuses";

export const callbacks: CallbackRules = {
  methods: ["POST"],

  verify({ headers, body }, { settings }) {
    // The shared secret is optional at DRAP, which then relies on its IP address alone.
    if (!settings.callbackSecret) return { trust: "unsigned" };
    if (!headers.hash) return { trust: "refused", reason: "The callback has no hash header." };
    const expected = createHash("sha512").update(body).update(settings.callbackSecret).digest("hex");
    if (sameSecret(headers.hash.trim().toLowerCase(), expected)) return { trust: "signed" };
    return { trust: "refused", reason: "The hash doesn't match the body and the callback secret." };
  },

  acknowledgement: { status: 200, contentType: "application/json", body: '{"state":"ACKNOWLEDGED"}' },

  read({ body }) {
    const message = parseJson(NAME, body.toString());
    const callback = validate(NAME, callbackSchema, message);
    return [
      {
        providerReference: callback.transaction_ref_number,
        ...readStatus(callback.state, callback.sub_state),
        raw: rawJson(message, SECRET_KEYS),
      },
    ];
  },
};
