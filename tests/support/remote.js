import { once } from "node:events";
import WebSocket from "ws";

/** Connects to a browser over WebDriver BiDi or the DevTools protocol, which frame their calls alike. */
export async function connectRemote(url, onEvent = () => {}) {
  const socket = new WebSocket(url);
  await once(socket, "open");
  const waiting = new Map();
  let lastId = 0;
  socket.on("message", (data) => {
    const message = JSON.parse(data);
    (waiting.get(message.id) ?? onEvent)(message);
  });
  return {
    close: () => socket.close(),
    async call(method, params = {}) {
      socket.send(JSON.stringify({ id: ++lastId, method, params }));
      const reply = await new Promise((resolve) => waiting.set(lastId, resolve));
      if (reply.error) throw new Error(`${method}: ${reply.message ?? reply.error.message}`);
      return reply.result;
    },
  };
}
