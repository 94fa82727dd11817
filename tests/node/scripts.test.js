// The scripts on a stock Mac, as far as another system can tell.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { stockMac } from "../support/stock-mac.js";

/** An error inside a pipe or a condition does not end a script, so anything but its own progress counts too. */
function assertRuns({ status, stdout, stderr }) {
  assert.deepEqual(stderr.split("\n").filter((line) => line && !line.startsWith("==> ")), []);
  assert.equal(status, 0);
  return stdout + stderr;
}

test("run adds the wasm target, builds the site, and starts the bridge", (t) => {
  const mac = stockMac(t);
  assert.match(assertRuns(mac.run("run")), /started with 0 arguments.*Adding the wasm32-unknown-unknown target/s);
  assert.match(assertRuns(mac.run("run", ["--target", "a b"])), /started with 2 arguments/);
  assert.match(mac.read("target/release-kit/site/index.html"), /data-release="r-[0-9a-f]{16}"/);
  assert.match(mac.read("target/release-kit/site/service-worker.js"), /site\.css","assets\/r-/);
});

test("package writes the kit", (t) => {
  const mac = stockMac(t);
  assertRuns(mac.run("package"));
  assert.match(mac.read("target/release-kit/smpp-gateway"), /started with/);
  assert.doesNotMatch(mac.read("target/release-kit/npm/README.md"), /\]\(\w+\.md/);
});

test("fuzz runs its default targets, or those that are named", (t) => {
  const mac = stockMac(t);
  assert.match(assertRuns(mac.run("fuzz")), /capture: 7 inputs in 600 s/);
  assert.equal(assertRuns(mac.run("fuzz", ["1", "pdu"])), "==> pdu: 7 inputs in 1 s, none failed\n");
});

test("what is missing is named in a Mac's terms", (t) => {
  const mac = stockMac(t);
  const offline = mac.run("run", [], { OFFLINE: "yes" });
  assert.match(offline.stderr, /error: rustup could not add wasm32-unknown-unknown/);
  mac.remove("cc");
  const noCompiler = mac.run("run");
  assert.match(noCompiler.stderr, /error: .*xcode-select --install/);
  for (const { status, stderr } of [offline, noCompiler]) {
    assert.doesNotMatch(stderr, /Debian|build-essential|rustc-web/);
    assert.equal(status, 1);
  }
});

test("no script uses what bash 3.2 lacks", () => {
  const newer = [
    /\b(mapfile|readarray|coproc|globstar|lastpipe|inherit_errexit|EPOCH\w+|BASHPID)\b/,
    /\b(declare|local|typeset) -\w*[Aglnu]|\bwait -n|\[\[? -v /,
    /\$\{\w+(\[.\])?(\^|,|@\w)|\$\{\w+\[-\d/,
    /&>>|\|&|;;?&/,
  ];
  const scripts = readdirSync(path.join(root, "scripts"), { recursive: true }).filter((name) => !/^lib$|\.js$/.test(name));
  assert.ok(scripts.includes("run"));
  for (const name of scripts) {
    const text = readFileSync(path.join(root, "scripts", name), "utf8");
    for (const pattern of newer) assert.doesNotMatch(text, pattern, name);
    // Before 4.4, `set -u` takes an empty array for an unset one.
    for (const [, array] of text.matchAll(/(\w+)=\(\)/g)) {
      const isCounted = text.includes(`\${#${array}[@]}`);
      assert.ok(isCounted || !text.includes(`"\${${array}[@]}"`), `${name} expands ${array}, which may be empty`);
    }
  }
});
