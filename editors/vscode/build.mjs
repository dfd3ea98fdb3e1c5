// Builds a .vsix for this platform, with the server inside: node build.mjs [OUTPUT]
// The server is built by cargo, unless MGTP_BIN names a folder that holds it.
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = dirname(fileURLToPath(import.meta.url));
const checkout = join(here, "../..");
const packagePath = resolve(process.argv[2] ?? join(here, "mgtp.vsix"));
const server = process.platform === "win32" ? "mgtp-lsp.exe" : "mgtp-lsp";

function buildServer() {
  const options = ["build", "--locked", "--release", "--bin", "mgtp-lsp"];
  execFileSync("cargo", options, { cwd: checkout, stdio: "inherit" });
  return resolve(checkout, process.env.CARGO_TARGET_DIR ?? "target", "release");
}

for (const folder of ["bin", "dist"]) {
  rmSync(join(here, folder), { recursive: true, force: true });
  mkdirSync(join(here, folder));
}
copyFileSync(join(process.env.MGTP_BIN ?? buildServer(), server), join(here, "bin", server));
copyFileSync(join(checkout, "LICENSE"), join(here, "LICENSE"));

const bundle = {
  absWorkingDir: here,
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2022",
};
await build({
  ...bundle,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  external: ["vscode"],
});
await build({ ...bundle, entryPoints: ["webview/panel.ts", "webview/panel.css"] });

await createVSIX({
  cwd: here,
  packagePath,
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
