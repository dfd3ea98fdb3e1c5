// Formats Lua files with StyLua's library: node stylua.mjs PACKAGE check|write FILE...
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const [folder, mode, ...files] = process.argv.slice(2);
const stylua = await import(`${folder}/stylua_lib_node.mjs`);

for (const file of files) {
  const config = stylua.Config.new();
  config.column_width = 100;
  config.indent_type = stylua.IndentType.Spaces;
  config.indent_width = 2;
  config.quote_style = stylua.QuoteStyle.AutoPreferSingle;
  const text = readFileSync(file, "utf8");
  const formatted = stylua.formatCode(text, config, undefined, stylua.OutputVerification.Full);
  if (formatted !== text && mode === "write") {
    writeFileSync(file, formatted);
  } else if (formatted !== text) {
    process.stderr.write(`${file} is not formatted: run tests/editors/lint --format\n`);
    process.exitCode = 1;
  }
}
