import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

/** A real OpenID provider on loopback. It has no login page: whoever `person` holds at the time is signed in. */
export async function startIdentityProvider(redirectUri) {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const idp = {
    issuer: `http://127.0.0.1:${server.address().port}`,
    clientId: "settledesk",
    clientSecret: randomUUID(),
    person: {},
    stop: () => server.close().closeAllConnections(),
  };
  const provider = new Provider(idp.issuer, {
    clients: [{ client_id: idp.clientId, client_secret: idp.clientSecret, redirect_uris: [redirectUri] }],
    jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    cookies: { keys: [randomUUID()] },
    claims: { email: ["email", "email_verified"] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...idp.person }) }),
    renderError(context, error) {
      context.body = error;
    },
  });
  const answer = provider.callback();
  server.on("request", async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return answer(request, response);
    const grant = new provider.Grant({ accountId: "person", clientId: idp.clientId });
    grant.addOIDCScope("openid email");
    const result = { login: { accountId: "person" }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  });
  return idp;
}
