import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "dist/", ".venv/", "fuzz/target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  { files: ["web-ui/**", "npm/**", "examples/**"], languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } } },
  // Tests run in Node, and hand some functions to a browser.
  { files: ["tests/**", "bench/**", "scripts/**", "*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
