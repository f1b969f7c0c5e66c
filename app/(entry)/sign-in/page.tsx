import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { SignInForm } from "@/components/auth/sign-in-form";
import { pageViewer } from "@/server/api/require-viewer";
import { listDemoUsers } from "@/server/demo/demo-content";

export const metadata = { title: "Sign in" };

export default async function SignInPage(): Promise<ReactNode> {
  if (await pageViewer()) redirect("/");
  return <SignInForm demoUsers={await listDemoUsers()} />;
}
