# Runs worker.js in workerd, with no bundler. docs/edge.md has the commands.
using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  sockets = [(name = "http", address = "127.0.0.1:8787", http = (), service = "sms")],
  services = [
    (name = "sms", worker = .worker),
    # "local" lets the worker reach an SMSC on this machine.
    (name = "internet", network = (allow = ["public", "local"], tlsOptions = (trustBrowserCas = true))),
  ],
);

const worker :Workerd.Worker = (
  compatibilityDate = "2025-01-01",
  bindings = [
    (name = "API_TOKEN", fromEnvironment = "API_TOKEN"),
    (name = "SMSC_ADDRESS", fromEnvironment = "SMSC_ADDRESS"),
    (name = "SMSC_SYSTEM_ID", fromEnvironment = "SMSC_SYSTEM_ID"),
    (name = "SMSC_PASSWORD", fromEnvironment = "SMSC_PASSWORD"),
    (name = "SMSC_PROFILE", fromEnvironment = "SMSC_PROFILE"),
  ],
  modules = [
    (name = "worker.js", esModule = embed "worker.js"),
    (name = "smpp-workbench", esModule = embed "node_modules/smpp-workbench/workerd.js"),
    (name = "api.js", esModule = embed "node_modules/smpp-workbench/api.js"),
    (name = "arguments.js", esModule = embed "node_modules/smpp-workbench/arguments.js"),
    (name = "codec.js", esModule = embed "node_modules/smpp-workbench/codec.js"),
    (name = "reference.js", esModule = embed "node_modules/smpp-workbench/reference.js"),
    (name = "session/driver.js", esModule = embed "node_modules/smpp-workbench/session/driver.js"),
    (name = "session/session.js", esModule = embed "node_modules/smpp-workbench/session/session.js"),
    (name = "session/transport.js", esModule = embed "node_modules/smpp-workbench/session/transport.js"),
    (name = "wasm/codec.js", esModule = embed "node_modules/smpp-workbench/wasm/codec.js"),
    (name = "wasm/codec_bg.wasm", wasm = embed "node_modules/smpp-workbench/wasm/codec_bg.wasm"),
  ],
);
