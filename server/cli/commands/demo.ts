import { rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { seedSamples } from "@/sandbox/demo/seed-samples";
import { seedUsers } from "@/sandbox/demo/seed-users";
import { transaction } from "@/server/db/client";
import { demoContent, listDemoUsers } from "@/server/demo/demo-content";
import type { DataOptions } from "../options";
import { columns, print } from "../output";
import { runPortal } from "../portal";

export function demo(options: DataOptions & { port: number }): Promise<void> {
  const path = join(options.dataDir, "demo.json");
  return runPortal({ ...options, host: "127.0.0.1", worker: true }, "demo", {
    async prepare() {
      await rm(path, { force: true });
      await transaction(async (tx) => {
        if (await demoContent.read(tx)) return;
        await demoContent.write(tx, { users: await seedUsers(tx), samples: await seedSamples(tx, new Date()) });
      });
    },
    async ready(url) {
      const users = await listDemoUsers();
      // Scripts wait for this file, so it appears whole or not at all.
      await writeFile(`${path}.part`, `${JSON.stringify({ url, users }, null, 2)}\n`, { mode: 0o600 });
      await rename(`${path}.part`, path);
      print([
        `The Settledesk demo is ready at ${url}`,
        "",
        ...columns(users.map(({ email, password }) => [email, password])),
        "",
        `These are also in ${path}. Press Ctrl+C to stop.`,
      ]);
    },
  });
}
