// A copy of the checkout with the PATH of a stock Mac: no timeout, no apt-get, and tools that refuse GNU's options.
// The compilers are stand-ins that only write their output files, so the scripts run to their end in a second.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { findProgram, root } from "./paths.js";

const COPIED = ["scripts", "docs", "Cargo.lock", "package-lock.json", "npm/package.json", "fuzz/src", "web-ui"];

/** The tools that a script may use, each with the patterns of arguments that differ on a Mac. No long option passes. */
const TOOLS = {
  basename: "",
  cat: "-A",
  cmp: "",
  cp: "-[tTud]",
  cut: "",
  diff: "",
  dirname: "",
  env: "",
  find: "-printf|-regextype|-executable|-readable",
  grep: "-*P*",
  head: "-[0-9]*",
  id: "",
  ls: "",
  mkdir: "",
  mktemp: "-[pt]",
  mv: "-[tT]",
  nice: "",
  paste: "",
  rm: "",
  shasum: "",
  sed: String.raw`-i*|-z|*\\[+?\|sSwWb]*`,
  sleep: "",
  sort: "",
  touch: "-d",
  tr: "",
  xargs: "-[rd]",
};

const VALUE_OF = 'value() { name=$1; shift; while [ $# -gt 1 ] && [ "$1" != "$name" ]; do shift; done; echo "$2"; }';
const STAND_INS = {
  cc: "",
  "c++": "",
  node: "",
  uname: "echo Darwin",
  npm: "mkdir -p node_modules",
  rustup: '[ "$1 $2" = "target add" ] && [ -z "$OFFLINE" ] && mkdir -p "$HOME/lib" && : >"$HOME/lib/libstd-0.rlib"',
  rustc: 'case $1 in -vV) echo "host: mac" ;; --print) echo "$HOME/lib" ;; *) exit 1 ;; esac',
  cargo: `program() { mkdir -p "\${1%/*}"; printf '#!/bin/sh\\n%s\\n' "$2" >"$1"; /bin/chmod +x "$1"; }
    for argument; do case $argument in
      --package=*) program "target/release/\${argument#*=}" 'echo "started with $# arguments"' ;;
      mac) for file in src/bin/*.rs; do
        program "target/mac/release/$(basename "$file" .rs)" 'echo "stat::number_of_executed_units: 7"'
      done ;;
      wasm32-*) folder=target/$argument/$(value --profile "$@"); mkdir -p "$folder"; : >"$folder/$(value --package "$@").wasm" ;;
    esac; done`,
  "wasm-bindgen": `[ "$1" != --version ] || exec sed -n '/^name = "wasm-bindgen"$/{n;s/.*"\\(.*\\)"/wasm-bindgen \\1/p;}' Cargo.lock
    out=$(value --out-dir "$@"); mkdir -p "$out"; cd "$out" && touch codec.js codec.d.ts codec_bg.wasm`,
  "wasm-opt": "",
  esbuild: "",
  tsc: "",
};

/** Gives `{ run(script, args, env), read(file), remove(program) }`. `SCRIPTS_BASH` names another bash, such as 3.2. */
export function stockMac(t) {
  const home = mkdtempSync(path.join(tmpdir(), "a mac-"));
  t.after(() => rmSync(home, { recursive: true }));
  const [bin, checkout] = ["bin", "checkout"].map((name) => path.join(home, name));
  for (const name of COPIED) cpSync(path.join(root, name), path.join(checkout, name), { recursive: true });

  mkdirSync(bin);
  symlinkSync(process.env.SCRIPTS_BASH ?? findProgram("bash"), path.join(bin, "bash"));
  const install = (name, body) => writeFileSync(path.join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  for (const [name, refused] of Object.entries(TOOLS)) {
    // What follows find's -exec, or the program that env or nice runs, is another program's business.
    const cases = `-exec) break ;; ${["--?*", refused].filter(Boolean).join("|")}) echo "${name}: illegal option $argument" >&2; exit 64 ;;`;
    const check = ["env", "nice"].includes(name) ? "" : `for argument; do case $argument in ${cases} esac; done`;
    install(name, `${check}\nexec '${findProgram(name)}' "$@"`);
  }
  for (const [name, body] of Object.entries(STAND_INS)) install(name, `${VALUE_OF}\n${body}`);

  return {
    run(script, args = [], env = {}) {
      const options = { cwd: home, env: { HOME: home, PATH: bin, ...env }, encoding: "utf8", timeout: 60_000, killSignal: "SIGKILL" };
      return spawnSync(path.join(checkout, "scripts", script), args, options);
    },
    read: (file) => readFileSync(path.join(checkout, file), "utf8"),
    remove: (program) => rmSync(path.join(bin, program)),
  };
}
