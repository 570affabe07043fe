// Builds the .vsix for this platform. LINTER_BINARY names a binary to bundle in place of a new build.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const REPOSITORY = path.resolve("../..");
const EXECUTABLE = process.platform === "win32" ? "linter.exe" : "linter";

function buildBinary() {
  const args = ["build", "--locked", "--profile", "dist", "--bin", "linter"];
  execFileSync("cargo", args, { cwd: REPOSITORY, stdio: "inherit" });
  return path.resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target", "dist", EXECUTABLE);
}

/** The licences of the npm packages that went into the bundle. */
function notices(inputs) {
  const folders = inputs.map((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]);
  return [...new Set(folders.filter(Boolean))].sort().flatMap((folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => /^(licen[cs]e|thirdpartynotices)/i.test(name))
      .map((name) => `${folder}/${name}\n\n${fs.readFileSync(path.join(folder, name), "utf8")}`),
  );
}

const binary = process.env.LINTER_BINARY ?? buildBinary();
const { version } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const printed = execFileSync(binary, ["--version"], { encoding: "utf8" }).trim();
if (printed !== `linter ${version}`) {
  throw new Error(`the extension is version ${version}, but ${binary} is ${printed}`);
}

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  bundle: true,
  external: ["vscode"],
  platform: "node",
  target: "node20",
  metafile: true,
});
fs.copyFileSync(binary, path.join("dist", EXECUTABLE));
for (const name of ["ruff.schema.json", "LICENSE", "THIRD-PARTY-NOTICES.md", "licenses"]) {
  fs.cpSync(path.join(REPOSITORY, name), path.join("dist", name), { recursive: true });
}
fs.writeFileSync("dist/licenses/npm.txt", notices(Object.keys(metafile.inputs)).join("\n\n"));

await createVSIX({
  target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
