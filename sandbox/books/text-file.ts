import type { LocalFile } from "@/server/reconciliation/reconcile-now";

/** Text as a file that can be imported or stored. */
export function textFile(kind: LocalFile["kind"], name: string, text: string): LocalFile {
  const bytes = Buffer.from(text);
  return {
    kind,
    name,
    size: bytes.length,
    answers: {},
    async *source() {
      yield bytes;
    },
  };
}
