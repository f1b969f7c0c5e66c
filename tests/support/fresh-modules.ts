import { afterAll, vi } from "vitest";

// Test files share a process, so that the libraries are loaded once. Each still gets the product's modules afresh,
// and leaves the environment as it found it.
vi.resetModules();
const found = { ...process.env };

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  for (const name of Object.keys(process.env)) if (!(name in found)) delete process.env[name];
  Object.assign(process.env, found);
});
