// Finds and runs programs.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import which from "which";
import type { Machine } from "./binary";

const PATIENCE_MS = 10_000;

export function thisMachine(log: (message: string) => void): Machine {
  return {
    find: async (command) => (await which(command, { nothrow: true })) ?? undefined,
    run: async (program, args) =>
      (await promisify(execFile)(program, args, { timeout: PATIENCE_MS })).stdout,
    log,
  };
}
