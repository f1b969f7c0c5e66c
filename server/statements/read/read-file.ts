import { firstOf, inChunks } from "./bytes/chunks";
import { decodeText } from "./bytes/decode-text";
import { wholeLines } from "./bytes/whole-lines";
import { Clock } from "./cells/clock";
import { Doubt, Refusal } from "./refusal";
import { Report } from "./report";
import { readTable } from "./table/read-table";
import { chooseDelimiter, splitDelimited } from "./table/split-delimited";
import type { ByteSource, ReadHooks, Reading, ReadOptions } from "./types";

/** Reads a statement or a ledger file. Bad input gives a status; only the source's and the hooks' errors are thrown. */
export async function readFile(source: ByteSource, options: ReadOptions, hooks: ReadHooks = {}): Promise<Reading> {
  const report = new Report(hooks.onRows);
  let pass = 1;
  try {
    const clock = new Clock(options.timeZone, report);
    const chunks = inChunks(source, (bytes) => hooks.onProgress?.({ pass, passes: 2, bytes }));
    const start = await firstOf(chunks());
    if (!start) throw new Refusal("The file is empty.");
    const text = decodeText(chunks, start, options.encoding, report);
    report.reading.format = "csv";
    const delimiter = chooseDelimiter((await firstOf(wholeLines(text))) ?? "");
    await readTable(splitDelimited(text, delimiter), options, clock, report, () => {
      pass = 2;
    });
    await report.flush();
  } catch (error) {
    if (error instanceof Doubt) report.ask(error.question);
    else report.fail(error);
  }
  return report.finish();
}
