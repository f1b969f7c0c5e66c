import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { Empty } from "@/components/ui/states";

export default function NotFound(): ReactNode {
  return (
    <main className="grid min-h-[60dvh] place-items-center">
      <Empty
        title="There is nothing at this address"
        heading="h1"
        action={<ButtonLink href="/">Go to the overview</ButtonLink>}
      >
        The link may be mistyped or out of date.
      </Empty>
    </main>
  );
}
