import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { Empty } from "@/components/ui/states";

export default function Forbidden(): ReactNode {
  return (
    <Empty
      title="Your role can't open this page"
      heading="h1"
      action={<ButtonLink href="/">Go to the overview</ButtonLink>}
    >
      Ask an admin if you need it for your work.
    </Empty>
  );
}
