import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { SecondStep } from "@/components/auth/second-step";
import { SignInForm } from "@/components/auth/sign-in-form";
import { pageSession } from "@/server/api/require-viewer";
import { returnPath } from "@/server/auth/return-path";
import { getSso } from "@/server/auth/sso-settings";
import { listDemoUsers } from "@/server/demo/demo-content";

export const metadata = { title: "Sign in" };

export default async function SignInPage({
  searchParams,
}: {
  searchParams: Promise<{ next?: string; error?: string }>;
}): Promise<ReactNode> {
  const { next, error } = await searchParams;
  const session = await pageSession();
  if (session?.owes) return <SecondStep owes={session.owes} email={session.user.email} />;
  if (session) redirect(returnPath(next));
  return <SignInForm demoUsers={await listDemoUsers()} sso={(await getSso())?.name} ssoError={error} />;
}
