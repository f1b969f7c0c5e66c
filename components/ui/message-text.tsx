import { parse, stringify } from "lossless-json";
import type { ReactNode } from "react";

/** Indents JSON with every number as it was written. Anything else stays as it is. */
function indented(text: string): string {
  try {
    return stringify(parse(text), null, 2) ?? text;
  } catch {
    return text;
  }
}

/** A provider's own message. */
export function MessageText({ text }: { text: string }): ReactNode {
  return (
    <pre className="whitespace-pre-wrap break-all rounded-md bg-sunken p-3 font-mono text-xs">{indented(text)}</pre>
  );
}
