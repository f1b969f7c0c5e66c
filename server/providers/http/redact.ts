const REMOVED = "[removed]";
/** Shorter values would also blot out parts of ordinary words and numbers. */
const SHORTEST_SECRET = 6;

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** The index just past the JSON value that starts at `start`, or the end of the text if the value is cut short. */
function endOfJsonValue(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    if (inString) {
      if (char === "\\") at++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === "{" || char === "[") depth++;
    else if (depth === 0 && ",}]\n".includes(char)) return at;
    else if (char === "}" || char === "]") depth--;
  }
  return text.length;
}

function redactJson(text: string, names: string): string {
  let result = "";
  let copied = 0;
  for (const key of text.matchAll(new RegExp(`"(?:${names})"\\s*:\\s*`, "gi"))) {
    if (key.index < copied) continue;
    const start = key.index + key[0].length;
    result += `${text.slice(copied, start)}"${REMOVED}"`;
    copied = endOfJsonValue(text, start);
  }
  return result + text.slice(copied);
}

/**
 * Removes the values of `keys` from JSON, XML or a form, and `values` wherever they stand.
 * It works on text, so that it also cleans a message that is malformed or cut short.
 */
export function redact(text: string, keys: readonly string[], values: readonly string[] = []): string {
  let clean = text;
  if (keys.length > 0) {
    const names = keys.map(escaped).join("|");
    clean = redactJson(clean, names)
      .replace(
        new RegExp(`(<((?:[\\w.-]+:)?(?:${names}))(?:\\s[^<>]*)?(?<!/)>)[^]*?(</\\2>|$)`, "gi"),
        `$1${REMOVED}$3`,
      )
      .replace(new RegExp(`((?:^|[?&])(?:${names})=)[^&]*`, "gi"), `$1${REMOVED}`);
  }
  for (const value of values) if (value.length >= SHORTEST_SECRET) clean = clean.replaceAll(value, REMOVED);
  return clean;
}
