/** Progress and problems go to standard error, so that standard output holds only the result. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function print(lines: readonly string[]): void {
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** A file's text must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, " ");
}

/** Lines of aligned columns. With `figures`, the last column is aligned on the right. */
export function columns(
  rows: readonly (readonly (string | number)[])[],
  { figures = false, indent = "  " } = {},
): string[] {
  const width = (index: number): number => Math.max(...rows.map((row) => String(row[index] ?? "").length));
  return rows.map((row) => {
    const cells = row.map((cell, index) =>
      figures && index === row.length - 1 ? String(cell).padStart(width(index)) : String(cell).padEnd(width(index)),
    );
    return `${indent}${cells.join("  ")}`.trimEnd();
  });
}
