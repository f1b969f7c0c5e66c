"use client";

import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createTRPCClient, httpLink, isTRPCClientError } from "@trpc/client";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { Tooltip } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Toaster } from "sonner";
import type { AppRouter } from "@/server/api/trpc/app-router";
import { fetchAgain } from "./fetch-again";
import { TRPCProvider } from "./trpc";

const statusOf = (error: unknown): number | undefined =>
  isTRPCClientError<AppRouter>(error) ? error.data?.httpStatus : undefined;

function signInAgain(error: unknown): void {
  if (statusOf(error) !== 401) return;
  if (location.pathname === "/sign-in") location.reload();
  else location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
}

function createQueryClient(): QueryClient {
  const client: QueryClient = new QueryClient({
    queryCache: new QueryCache({ onError: signInAgain }),
    // Any change may alter any count on the screen, so whatever is showing is fetched again.
    mutationCache: new MutationCache({ onError: signInAgain, onSettled: () => fetchAgain(client) }),
    defaultOptions: {
      queries: { staleTime: 5000, retry: (failures, error) => failures < 2 && (statusOf(error) ?? 500) >= 500 },
    },
  });
  return client;
}

const link = httpLink({
  url: "/api/trpc",
  fetch: (url, init) =>
    fetch(url, init).catch((cause: unknown) => {
      throw new Error("Settledesk can't be reached. Check your connection.", { cause });
    }),
});

const TOAST_STYLE = { background: "var(--surface)", color: "var(--ink)", borderColor: "var(--edge)" };

export function Providers({ children }: { children: ReactNode }): ReactNode {
  const [queryClient] = useState(createQueryClient);
  const [trpcClient] = useState(() => createTRPCClient<AppRouter>({ links: [link] }));
  return (
    <QueryClientProvider client={queryClient}>
      <TRPCProvider trpcClient={trpcClient} queryClient={queryClient}>
        <NuqsAdapter>
          <Tooltip.Provider delayDuration={150}>{children}</Tooltip.Provider>
          <Toaster position="bottom-center" toastOptions={{ className: "font-sans", style: TOAST_STYLE }} />
        </NuqsAdapter>
      </TRPCProvider>
    </QueryClientProvider>
  );
}
