import type { ReactNode } from "react";

/** The shortcut of the button that it stands in. Give the button `aria-keyshortcuts` too. */
export function KeyHint({ children }: { children: string }): ReactNode {
  return (
    <kbd aria-hidden className="rounded border border-current/30 px-1 font-normal font-sans text-xs leading-4">
      {children}
    </kbd>
  );
}
