// Child processes that listen on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { setTimeout as pause } from "node:timers/promises";

/** Polls `condition` until it gives something truthy, and returns that. */
export async function until(condition, what, limitMs = 60_000) {
  const deadline = Date.now() + limitMs;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await pause(50);
  }
}

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function accepts(port) {
  return new Promise((resolve) => {
    const socket = net.connect(port, "127.0.0.1");
    socket.on("error", () => resolve(false));
    socket.on("connect", () => {
      socket.destroy();
      resolve(true);
    });
  });
}

/** Starts `program` and waits until it accepts connections on `port`. */
export async function startListener(program, args, { port, env, cwd, limitMs }) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let running = true;
  child.stdout.on("data", (chunk) => (output += chunk));
  child.stderr.on("data", (chunk) => (output += chunk));
  const ended = new Promise((resolve) => {
    child.on("exit", resolve);
    child.on("error", (error) => resolve((output += error.message)));
  }).then(() => (running = false));

  async function stop(signal = "SIGTERM") {
    if (running) child.kill(signal);
    const lastResort = setTimeout(() => child.kill("SIGKILL"), 15_000);
    await ended;
    clearTimeout(lastResort);
  }

  try {
    await until(async () => !running || (await accepts(port)), `${program} to listen`, limitMs);
    if (!running) throw new Error(`${program} ended before it listened.`);
  } catch (error) {
    await stop();
    throw new Error(`${error.message}\n${output}`, { cause: error });
  }
  return { port, pid: child.pid, output: () => output, stop };
}
