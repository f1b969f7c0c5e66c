import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { Book } from "../kit/book";

/** Writes every data property of the books, whatever a simulator has added to them, whole or not at all. */
export function saveBooks(path: string, books: ReadonlyMap<string, Book>): void {
  const dataOf = (book: Book): object =>
    Object.fromEntries(Object.entries(book).filter(([, value]) => typeof value !== "function"));
  writeFileSync(`${path}.part`, serialize(new Map([...books].map(([provider, book]) => [provider, dataOf(book)]))), {
    flush: true,
  });
  renameSync(`${path}.part`, path);
}

/** Returns false if nothing has been saved yet. */
export function restoreBooks(path: string, books: ReadonlyMap<string, Book>): boolean {
  if (!existsSync(path)) return false;
  const saved: Map<string, object> = deserialize(readFileSync(path));
  for (const [provider, book] of books) Object.assign(book, saved.get(provider));
  return true;
}
