import js from "@eslint/js";

// What tree-sitter gives to a grammar.js.
const dsl = [
  "alias", "blank", "choice", "field", "grammar", "optional", "prec", "repeat", "repeat1",
  "reserved", "seq", "sym", "token", "RustRegex", "module", "require",
];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: Object.fromEntries(dsl.map((name) => [name, "readonly"])) },
    rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
];
