// Installs the committed sources into empty folders, from `npm pack` and from a git URL, and uses each install.
// It takes minutes, so it is no part of `npm test`. Name "pack" or "git" to check only one.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const START_SECONDS = 600;
// Only its owner can enter it, which for root is the hard case of the embedded server.
const scratch = mkdtempSync(join(tmpdir(), "settledesk-package-"));
const clone = join(scratch, "clone");
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|SETTLEDESK_|NODE_ENV)/.test(name)),
  ),
  // Without this checkout's own programs.
  PATH: process.env.PATH.split(":")
    .filter((folder) => !folder.includes("node_modules"))
    .join(":"),
};
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const SOURCES = {
  pack() {
    run(clone, "npm", "ci", "--include=dev");
    assert(!existsSync(join(clone, ".next")), "Installing in a checkout built the portal.");
    return join(clone, run(clone, "npm", "pack", "--silent").trim());
  },
  git: () => `git+${pathToFileURL(clone)}`,
};

function checkReconcile(folder) {
  writeFileSync(join(folder, "ledger.csv"), "reference,booked_at,amount,currency\nPAY-1001,2026-03-10,-100.00,GHS\n");
  writeFileSync(
    join(folder, "statement.csv"),
    "date,reference,amount\n2026-03-10,PAY-1001,-100.00\n2026-03-10,FEE-1,-2.50\n",
  );
  const args = "reconcile --account Wallet --ledger ledger.csv --statement statement.csv --json".split(" ");
  const { matches, breaks } = JSON.parse(run(folder, "npx", "--no", "settledesk", ...args));
  assert.deepEqual({ matches, breaks }, { matches: 1, breaks: { missing_in_ledger: 1 } });
}

async function checkPortal({ url, apiKey, users }) {
  const cookies = new Map();
  async function get(path, options = {}) {
    const headers = { authorization: `Bearer ${apiKey}`, cookie: [...cookies.values()].join("; ") };
    const reply = await fetch(url + path, { headers, redirect: "manual", ...options });
    for (const line of reply.headers.getSetCookie()) cookies.set(line.split("=")[0], line.split(";")[0]);
    assert.equal(reply.status, 200, `${path} answered ${reply.status}.`);
    return reply;
  }
  const [script] = /\/_next\/static\/[^"]+\.js/.exec(await (await get("/sign-in")).text());
  await get(script);
  assert.notEqual((await (await get("/api/v1/transactions")).json()).data.length, 0);

  const { csrfToken } = await (await get("/api/auth/csrf")).json();
  const provider = Object.values(await (await get("/api/auth/providers")).json()).find(
    ({ type }) => type === "credentials",
  );
  const { email, password } = users.find(({ role }) => role === "admin");
  await get(`/api/auth/callback/${provider.id}`, {
    method: "POST",
    body: new URLSearchParams({ csrfToken, email, password, json: "true" }),
  });
  for (const page of ["/", "/transactions", "/reconciliation", "/connections"]) await (await get(page)).text();
  for (let waited = 0; !(await (await get("/api/metrics")).text()).includes("settledesk_workers 1"); waited++) {
    assert(waited < START_SECONDS, "The worker didn't start.");
    await sleep(1000);
  }
}

async function checkDemo(folder) {
  // In a process group of its own, so that the signal gets past npx as Ctrl+C does.
  const options = { cwd: folder, env, detached: true, stdio: ["ignore", "pipe", "inherit"] };
  const demo = spawn("npx", ["--no", "settledesk", "demo", "--port", "0"], options);
  const ended = once(demo, "close");
  demo.stdout.resume();
  const path = join(folder, ".settledesk-demo", "demo.json");
  try {
    for (let waited = 0; !existsSync(path); waited++) {
      assert(demo.exitCode === null && waited < START_SECONDS, "The demo didn't start.");
      await sleep(1000);
    }
    await checkPortal(JSON.parse(readFileSync(path, "utf8")));
  } finally {
    if (demo.exitCode === null) process.kill(-demo.pid, "SIGINT");
    await ended;
  }
  assert(!existsSync(join(folder, ".settledesk-demo/postgres/data/postmaster.pid")), "PostgreSQL was left running.");
}

try {
  run(".", "git", "clone", "--quiet", ".", clone);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
    const folder = join(scratch, name);
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), "{}");
    run(folder, "npm", "install", SOURCES[name]());
    // A build remembers the folder that it was made in, which must not help it.
    for (const made of ["node_modules", ".next"]) rmSync(join(clone, made), { recursive: true, force: true });
    const files = readdirSync(join(folder, "node_modules/settledesk/.next"), { recursive: true });
    assert.deepEqual(
      files.filter((file) => /^(cache|trace)|\.nft\.json$/.test(file)),
      [],
    );
    checkReconcile(folder);
    await checkDemo(folder);
    console.log(`${name}: reconcile and the demo work.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
