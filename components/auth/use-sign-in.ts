"use client";

import { type UseMutationResult, useMutation } from "@tanstack/react-query";
import { signIn } from "next-auth/react";

/** Where the person was going, if that is one of our own pages. */
function destination(): string {
  const next = new URL(new URLSearchParams(location.search).get("next") ?? "/", location.origin);
  return next.origin === location.origin ? next.href : "/";
}

export function useSignIn(): UseMutationResult<void, Error, { email: string; password: string }> {
  return useMutation({
    async mutationFn({ email, password }) {
      const result = await signIn("credentials", { email, password, redirect: false });
      if (result?.error === "CredentialsSignin") throw new Error("The email or password is wrong.");
      if (!result?.ok || result.error) throw new Error("Signing in isn't possible just now. Try again shortly.");
      location.assign(destination());
    },
  });
}
