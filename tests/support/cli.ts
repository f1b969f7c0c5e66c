import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const BIN = resolve(import.meta.dirname, "../../bin/settledesk.js");

/** The `env` of a command that joins this test's database. With all three given, it makes no data folder. */
export function outsideDatabase() {
  const { DATABASE_URL, SETTLEDESK_ENCRYPTION_KEY } = process.env;
  return { DATABASE_URL, SETTLEDESK_ENCRYPTION_KEY, SETTLEDESK_SESSION_SECRET: "s".repeat(32) };
}

/** Starts the built command. It gets none of this process's database or secrets, only what `env` gives. */
export function startCommand(args, { env = {}, input, ...options } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|SETTLEDESK_|NODE_ENV)/.test(name));
  const child = spawn(process.execPath, [BIN, ...args], {
    ...options,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.end(input);
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));

  return {
    child,
    output,
    ended,
    /** Resolves with the match once standard output has it, and fails if the command ends first. */
    printed: (pattern) =>
      new Promise((found, failed) => {
        const look = () => pattern.test(output.stdout) && found(output.stdout.match(pattern));
        child.stdout.on("data", look);
        ended.then(() => failed(new Error(`The command ended before printing ${pattern}:\n${output.stderr}`)));
        look();
      }),
    stop() {
      child.kill();
      return ended;
    },
  };
}

export async function runCommand(args, options) {
  const result = await startCommand(args, options).ended;
  return { ...result, json: args.includes("--json") ? JSON.parse(result.stdout) : undefined };
}

/** A private folder (mode 700), with the function that removes it. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "settledesk-scratch-"));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
