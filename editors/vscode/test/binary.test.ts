import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import satisfies from "semver/functions/satisfies";
import { version } from "../package.json";
import { COMPATIBLE_VERSIONS, EXECUTABLE, type Search, chooseBinary } from "../src/binary";
import { thisMachine } from "../src/machine";

const PYTHON = "/env/python";
const IN_SCRIPTS = path.join("/env/scripts", EXECUTABLE);
const ON_PATH = path.join("/usr/bin", EXECUTABLE);
const IN_ORDER = ["/first", "/second", IN_SCRIPTS, ON_PATH, "/bundled"];
const CURRENT = `linter ${version}\n`;

const SEARCH: Search = {
  isTrusted: true,
  importStrategy: "fromEnvironment",
  paths: ["/first", "/second"],
  interpreter: PYTHON,
  bundled: "/bundled",
};

/** Searches a machine that has every candidate, but for `changes`: what each program prints. */
async function choose(changes: Record<string, string | Error | undefined>, search: Partial<Search> = {}) {
  const programs: typeof changes = {
    ...Object.fromEntries(IN_ORDER.map((program) => [program, CURRENT])),
    [PYTHON]: 'a line from sitecustomize\n"/env/scripts"\n',
    ...changes,
  };
  const ran: string[] = [];
  const logged: string[] = [];
  const binary = await chooseBinary(
    { ...SEARCH, ...search },
    {
      find: (command) => {
        const file = command === EXECUTABLE ? ON_PATH : command;
        return Promise.resolve(programs[file] === undefined ? undefined : file);
      },
      run: (program) => {
        ran.push(program);
        const output = programs[program] ?? new Error("not found");
        return output instanceof Error ? Promise.reject(output) : Promise.resolve(output);
      },
      log: (message) => logged.push(message),
    },
  );
  return { chosen: binary.path, ran, log: logged.join("\n") };
}

function missing(programs: string[]) {
  return Object.fromEntries(programs.map((program) => [program, undefined]));
}

void test("each candidate wins over the later ones", async () => {
  for (const [index, expected] of IN_ORDER.entries()) {
    assert.equal((await choose(missing(IN_ORDER.slice(0, index)))).chosen, expected);
  }
});

void test("nothing is run after the winner", async () => {
  assert.deepEqual((await choose({})).ran, ["/first"]);
});

void test("an unusable candidate is passed over, and the log says why", async () => {
  for (const [output, reason] of [
    ["linter 0.0.9", /its version is 0\.0\.9/],
    ["linter 0.2.0", /its version is 0\.2\.0/],
    ["linter 1.1.0", /its version is 1\.1\.0/],
    ["ruff 0.1.0", /another program/],
    [new Error("timed out"), /timed out/],
  ] as const) {
    const { chosen, log } = await choose({ "/first": output });
    assert.equal(chosen, "/second");
    assert.match(log, reason);
  }
});

void test("another patch or a prerelease is compatible, and so is the extension's own version", async () => {
  for (const output of ["linter 0.1.7", "linter 0.1.8-rc.1 (abc)"]) {
    assert.equal((await choose({ "/first": output })).chosen, "/first");
  }
  assert.ok(satisfies(version, COMPATIBLE_VERSIONS));
});

void test("an interpreter that fails, or none, does not end the search", async () => {
  const beside = path.join("/env", EXECUTABLE);
  const broken = { [PYTHON]: new Error("broken") };
  assert.equal((await choose(broken, { paths: [] })).chosen, ON_PATH);
  assert.equal((await choose({ ...broken, [beside]: CURRENT }, { paths: [] })).chosen, beside);
  assert.equal((await choose({}, { paths: [], interpreter: undefined })).chosen, ON_PATH);
});

void test("useBundled and an untrusted workspace run the bundled binary and nothing else", async () => {
  for (const search of [{ importStrategy: "useBundled" }, { isTrusted: false }]) {
    assert.deepEqual((await choose({}, search)).ran, ["/bundled"]);
    await assert.rejects(choose(missing(["/bundled"]), search), /no usable linter/);
  }
});

void test("the real machine finds and runs programs", async () => {
  const machine = thisMachine(() => undefined);
  assert.equal(await machine.find(process.execPath), process.execPath);
  assert.equal(await machine.find(path.join(__dirname, "missing")), undefined);
  assert.equal((await machine.run(process.execPath, ["--version"])).trim(), process.version);
  await assert.rejects(machine.run(process.execPath, ["--eval", "process.exit(1)"]));
});
