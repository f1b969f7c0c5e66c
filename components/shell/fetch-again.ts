import type { QueryClient } from "@tanstack/react-query";

/**
 * Fetches whatever is showing again, after a change. Invalidating alone would keep a query's first answer while it
 * is on its way, though the server may have read it before the change.
 */
export function fetchAgain(client: QueryClient): void {
  void client
    .cancelQueries({ fetchStatus: "fetching", predicate: ({ state }) => state.data === undefined })
    .then(() => client.invalidateQueries());
}
