// Chooses the binary to run. It knows nothing of VS Code, so that it can be tested without it.

import path from "node:path";
import satisfies from "semver/functions/satisfies";

export const EXECUTABLE = process.platform === "win32" ? "linter.exe" : "linter";

/** The versions of the binary whose server this extension can talk to. */
export const COMPATIBLE_VERSIONS = "0.1.x";

export interface Search {
  isTrusted: boolean;
  importStrategy: string;
  /** The entries of `linter.path`. */
  paths: string[];
  interpreter: string | undefined;
  bundled: string;
}

export interface Machine {
  /** The file that a path or a bare name stands for, if it exists and can be run. */
  find(command: string): Promise<string | undefined>;
  /** What the program prints. Rejects if it fails. */
  run(program: string, args: string[]): Promise<string>;
  log(message: string): void;
}

export interface Binary {
  path: string;
  version: string;
}

/** The first candidate that exists and is compatible. Later ones are not even looked for. */
export async function chooseBinary(search: Search, machine: Machine): Promise<Binary> {
  for await (const candidate of candidates(search, machine)) {
    try {
      return await examine(candidate, machine);
    } catch (error) {
      machine.log(`Passing over ${candidate}: ${describe(error)}`);
    }
  }
  throw new Error(`no usable linter ${COMPATIBLE_VERSIONS} was found`);
}

async function* candidates(search: Search, machine: Machine): AsyncGenerator<string> {
  if (search.isTrusted && search.importStrategy !== "useBundled") {
    yield* search.paths;
    if (search.interpreter !== undefined) {
      yield path.join(await scriptsFolder(search.interpreter, machine), EXECUTABLE);
    }
    yield EXECUTABLE;
  }
  yield search.bundled;
}

async function scriptsFolder(interpreter: string, machine: Machine): Promise<string> {
  // `-I` keeps a `sysconfig.py` in the working folder from being imported.
  const code = "import json, sysconfig; print(json.dumps(sysconfig.get_path('scripts')))";
  try {
    const lines = (await machine.run(interpreter, ["-I", "-c", code])).trim().split("\n");
    return String(JSON.parse(lines.at(-1) ?? ""));
  } catch (error) {
    machine.log(`Cannot ask ${interpreter} for its scripts folder: ${describe(error)}`);
    return path.dirname(interpreter);
  }
}

async function examine(candidate: string, machine: Machine): Promise<Binary> {
  const found = await machine.find(candidate);
  if (found === undefined) {
    throw new Error("there is no such program");
  }
  const version = /^linter (\S+)/.exec(await machine.run(found, ["--version"]))?.[1];
  if (version === undefined) {
    throw new Error("it is another program");
  }
  if (!satisfies(version, COMPATIBLE_VERSIONS, { includePrerelease: true })) {
    throw new Error(`its version is ${version}, and ${COMPATIBLE_VERSIONS} is needed`);
  }
  return { path: found, version };
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
