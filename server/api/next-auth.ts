import { headers } from "next/headers";
import { NextRequest } from "next/server";
import type { NextAuthOptions } from "next-auth";
import { getToken } from "next-auth/jwt";
import Credentials from "next-auth/providers/credentials";
import { findViewer, signIn, signOut, type Viewer } from "@/server/auth/sessions";
import { LIMITS } from "@/server/limits";

/** next-auth keeps only a session's id in its encrypted cookie, as `sub`. The session itself is in the database. */
export const authOptions: NextAuthOptions = {
  session: { strategy: "jwt", maxAge: LIMITS.signIn.sessionHours * 3600 },
  pages: { signIn: "/sign-in", error: "/sign-in" },
  providers: [
    Credentials({
      credentials: { email: {}, password: {} },
      async authorize(typed) {
        const id = await signIn(String(typed?.email ?? ""), String(typed?.password ?? ""));
        return id ? { id } : null;
      },
    }),
  ],
  events: {
    async signOut({ token }) {
      if (token?.sub) await signOut(token.sub);
    },
  },
};

/** Who sent a request with these headers, by its cookie. Without them, the request being rendered. */
export async function currentViewer(given?: Headers): Promise<Viewer | null> {
  const cookie = (given ?? (await headers())).get("cookie") ?? "";
  const token = await getToken({ req: new NextRequest("http://localhost", { headers: { cookie } }) });
  return token?.sub ? findViewer(token.sub) : null;
}
