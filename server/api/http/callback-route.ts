import { receiveCallback } from "@/server/callbacks/receive-callback";
import { LIMITS } from "@/server/limits";
import { readBody } from "./request-body";
import { route } from "./routes";

/** Open, since a provider has no session: the URL is unguessable, and each provider's own proof is checked. */
export const callbackRoute = route("open", async ({ request, params }) => {
  const callback = {
    method: request.method,
    headers: Object.fromEntries(request.headers),
    query: new URL(request.url).search.slice(1),
    body: await readBody(request, LIMITS.callbacks.bodyBytes),
  };
  // The configured address, never the request's Host header, which the sender chooses.
  const host = new URL(process.env.NEXTAUTH_URL ?? request.url).hostname;
  const { status, contentType, body } = await receiveCallback(params.token ?? "", callback, host);
  const headers = { "cache-control": "no-store", ...(contentType && { "content-type": contentType }) };
  return new Response(body ?? null, { status, headers });
});
