import { db } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import { route } from "./routes";

export const healthRoute = route("open", () =>
  db()
    .execute(sql`select`)
    .then(
      () => Response.json({ status: "ok" }),
      () => Response.json({ status: "database_unreachable" }, { status: 503 }),
    ),
);
