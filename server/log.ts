type Fields = Record<string, string | number | boolean | null | undefined>;

/** One JSON line on standard error. Pass no secrets and no personal data. */
export function log(level: "info" | "warn" | "error", message: string, fields: Fields = {}): void {
  process.stderr.write(`${JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })}\n`);
}

export function logError(message: string, error: unknown, fields: Fields = {}): void {
  log("error", message, { ...fields, error: error instanceof Error ? (error.stack ?? error.message) : String(error) });
}
