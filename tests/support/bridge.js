import { bridgePath, siteDir } from "./paths.js";
import { freePort, startListener } from "./process.js";

/**
 * Starts ws-bridge on loopback. `targets` maps names to ports on 127.0.0.1, or to whole addresses.
 * Gives `{ url, port, pid, output(), stop(signal) }`.
 */
export async function startBridge({ targets = {}, args = [], env, port, program = bridgePath, cwd } = {}) {
  port ??= await freePort();
  const targetArgs = Object.entries(targets).flatMap(([name, address]) => [
    "--target",
    `${name}=${typeof address === "number" ? `127.0.0.1:${address}` : address}`,
  ]);
  const listen = ["--listen", `127.0.0.1:${port}`];
  // A debug build holds no page. A binary that was named is tested with the page inside it.
  if (program === bridgePath && !process.env.WS_BRIDGE) env = { WS_BRIDGE_SITE: siteDir, ...env };
  const bridge = await startListener(program, [...listen, ...targetArgs, ...args], { port, env, cwd });
  return { ...bridge, url: `http://127.0.0.1:${port}/` };
}
