import type { CallbackRules, Settings } from "../contract";
import { sameSecret } from "../same-secret";
import { setting } from "../settings";
import { parseJson, validate } from "../wire";
import { NAME } from "./fields";
import { toObservations } from "./mapping";
import { containerSchema } from "./schemas";

/** Félix signs nothing. It sends back the headers that we register, and this is the one. */
export function callbackAuthorization(settings: Settings): string {
  return `Bearer ${setting(settings, "callbackSecret")}`;
}

export const callbacks: CallbackRules = {
  methods: ["POST"],

  verify({ headers }, { settings }) {
    if (sameSecret(headers.authorization ?? "", callbackAuthorization(settings))) return { trust: "signed" };
    return { trust: "refused", reason: "The Authorization header doesn't hold the callback secret." };
  },

  acknowledgement: { status: 200 },

  read({ body }, settings) {
    const { notifications } = validate(NAME, containerSchema, parseJson(NAME, body.toString()));
    return notifications.flatMap((notification) => toObservations(notification, settings));
  },
};
