"use client";

import { ArrowRight } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form, TextField } from "@/components/ui/fields";
import { ROLE_NAMES } from "@/server/auth/permissions";
import type { DemoUser } from "@/server/demo/demo-content";
import { useSignIn } from "./use-sign-in";

export function SignInForm({ demoUsers }: { demoUsers: DemoUser[] }): ReactNode {
  const signIn = useSignIn();
  return (
    <>
      <Card padded>
        <h1 className="mb-4 font-semibold text-lg tracking-tight">Sign in</h1>
        <Form
          onSubmit={(value) => signIn.mutate({ email: value("email"), password: value("password") })}
          error={signIn.error}
          actions={
            <Button type="submit" variant="primary" busy={signIn.isPending || signIn.isSuccess} className="h-9 w-full">
              Sign in
            </Button>
          }
        >
          <TextField label="Email" name="email" type="email" autoComplete="username" required autoFocus />
          <TextField label="Password" name="password" type="password" autoComplete="current-password" required />
        </Form>
      </Card>
      {demoUsers.length > 0 && (
        <Card title="Try the demo as" aside={<span className="text-muted text-xs">All data is made up</span>}>
          <ul className="divide-y">
            {demoUsers.map((user) => (
              <li key={user.email}>
                <button
                  type="button"
                  onClick={() => signIn.mutate(user)}
                  className="flex h-10 w-full items-center gap-3 px-4 -outline-offset-2 hover:bg-canvas"
                >
                  <span className="w-20 text-left font-medium">{ROLE_NAMES[user.role]}</span>
                  <span className="text-muted">{user.email}</span>
                  <ArrowRight aria-hidden className="ml-auto size-4 text-muted" />
                </button>
              </li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
