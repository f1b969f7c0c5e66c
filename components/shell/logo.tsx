import { Equal } from "lucide-react";
import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <span className="flex items-center gap-2 font-semibold text-[0.9375rem] tracking-tight">
      <span className="grid size-6 place-items-center rounded-md bg-accent text-on-accent">
        <Equal aria-hidden strokeWidth={3} className="size-4" />
      </span>
      Settledesk
    </span>
  );
}
