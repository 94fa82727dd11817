// Gives the state machine its sockets and its timer, and passes its other events on.
import type { Client, Delivery } from "../wasm/codec.js";
import { type Wire, attach, canReopen, checkSocket, failed } from "./transport.js";
import type { SessionStatus, Socket, Transport } from "./types.js";

/** What `poll` in npm/bindings/session.rs gives, but for the events that the driver serves itself. */
export type Report =
  | ["status"]
  | ["changed" | "forgotten", key: number]
  | ["store", key: number, delivery: Delivery, receiptJson: string]
  | ["notice", text: string]
  | ["traffic", direction: "sent" | "received", at: number, pdu: Uint8Array];

type Command = ["connect" | "disconnect", link: number] | ["transmit", link: number, bytes: Uint8Array<ArrayBuffer>];

export interface Host {
  wantsTraffic(): boolean;
  report(report: Report): void;
  /** The session has ended, and every event has been reported. */
  ended(): void;
}

export class Driver {
  /** A link is here from `connect` to `disconnect`, with its wire once the socket exists. */
  readonly #wires = new Map<number, Wire | null>();
  /** The links on which the other end has sent something. */
  readonly #answered = new Set<number>();
  readonly #transport: Transport;
  readonly #token: string | undefined;
  readonly #host: Host;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isPumping = false;
  #hasConnected = false;
  /** Gone once the session has ended, since a runtime may never collect WebAssembly's memory. */
  client: Client | null;
  status: SessionStatus;

  constructor(client: Client, transport: Transport, token: string | undefined, host: Host) {
    this.client = client;
    this.status = JSON.parse(client.status());
    this.#transport = transport;
    this.#token = token;
    this.#host = host;
  }

  /** Calls the state machine, unless the session has ended, and serves what follows from the call. */
  run(act: (client: Client) => void) {
    const client = this.client;
    if (!client) return;
    try {
      act(client);
    } finally {
      // A cancel can send some requests and still object.
      this.#pump(client);
    }
  }

  #pump(client: Client) {
    // A listener may call back in; the loop that is running takes those events too.
    if (this.#isPumping) return;
    this.#isPumping = true;
    try {
      const next = () => client.poll(this.#host.wantsTraffic()) as Command | Report | undefined;
      for (let event = next(); event; event = next()) this.#serve(client, event);
    } finally {
      this.#isPumping = false;
    }

    clearTimeout(this.#timer);
    if (this.status.state === "closed") {
      this.client = null;
      client.free();
      return this.#host.ended();
    }
    const delay = client.delay();
    if (delay !== undefined) this.#timer = setTimeout(() => this.run((client) => client.wake()), delay);
  }

  #serve(client: Client, event: Command | Report) {
    switch (event[0]) {
      case "connect":
        return this.#connect(event[1]);
      case "transmit":
        try {
          this.#wires.get(event[1])?.write(event[2]);
          return client.written(event[1]);
        } catch (error) {
          return client.closed(event[1], failed(error, this.#answered.has(event[1])));
        }
      case "disconnect":
        this.#wires.get(event[1])?.close();
        this.#answered.delete(event[1]);
        return void this.#wires.delete(event[1]);
      case "status":
        this.status = JSON.parse(client.status());
        return this.#host.report(event);
      default:
        return this.#host.report(event);
    }
  }

  #connect(link: number) {
    const closed = (cause: string) => this.run((client) => client.closed(link, cause));
    if (this.#hasConnected && !canReopen(this.#transport)) return closed(this.status.problem ?? "");
    this.#hasConnected = true;
    this.#wires.set(link, null);

    const fail = (error: unknown) => closed(failed(error, this.#answered.has(link)));
    const use = (socket: Socket) => {
      checkSocket("The transport's result", socket);
      const wire = attach(socket, this.#token, {
        opened: () => this.run((client) => client.connected(link)),
        received: (bytes) => {
          if (this.#wires.has(link)) this.#answered.add(link);
          this.run((client) => client.received(link, bytes));
        },
        closed,
        failed: fail,
      });
      if (this.#wires.has(link)) this.#wires.set(link, wire);
      else wire.close();
    };
    try {
      const socket = typeof this.#transport === "function" ? this.#transport() : this.#transport;
      // A Node socket throws an error that nobody listens for, so one that is here now is taken now.
      if (socket instanceof Promise) socket.then(use).catch(fail);
      else use(socket);
    } catch (error) {
      fail(error);
    }
  }
}
