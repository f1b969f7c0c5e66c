"use client";

import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Empty } from "@/components/ui/states";

export default function PageError(): ReactNode {
  return (
    <Empty
      title="This page couldn't be shown"
      heading="h1"
      action={<Button onClick={() => location.reload()}>Try again</Button>}
    >
      If it happens again, ask your admin to look at the server's log.
    </Empty>
  );
}
