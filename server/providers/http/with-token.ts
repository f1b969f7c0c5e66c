import { ProviderError } from "../provider-error";

export interface Token {
  value: string;
  expiresAt: Date;
}

export interface TokenStore {
  read(): Promise<Token | null>;
  /** Stores and returns what `change` returns. Callers take turns, so each sees the one before's result. */
  update(change: (current: Token | null) => Promise<Token>): Promise<Token>;
}

const EXPIRY_MARGIN_MS = 5_000;

function usable(token: Token | null, rejected?: string): token is Token {
  return token !== null && token.value !== rejected && token.expiresAt.getTime() - EXPIRY_MARGIN_MS > Date.now();
}

/**
 * Runs `call` with the shared token. Only one caller at a time signs in, and those waiting use its token.
 * A call that fails as `unauthorized` was not carried out, so it is tried once more with a new token.
 */
export async function withToken<T>(
  store: TokenStore,
  signIn: () => Promise<Token>,
  call: (token: string) => Promise<T>,
): Promise<T> {
  const renew = (rejected?: string): Promise<Token> =>
    store.update(async (current) => (usable(current, rejected) ? current : signIn()));

  const stored = await store.read();
  const token = usable(stored) ? stored : await renew();
  try {
    return await call(token.value);
  } catch (error) {
    if (!(error instanceof ProviderError && error.failure === "unauthorized")) throw error;
    return call((await renew(token.value)).value);
  }
}

/** For a connection that isn't stored, such as one being tried before it is saved. */
export function memoryTokenStore(): TokenStore {
  let token: Token | null = null;
  let turn: Promise<unknown> = Promise.resolve();
  return {
    read: async () => token,
    update(change) {
      const result = turn.then(async () => {
        token = await change(token);
        return token;
      });
      turn = result.catch(() => undefined);
      return result;
    },
  };
}
