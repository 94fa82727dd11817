// The little of workerd that worker.js uses. In a project of your own, `wrangler types` writes all of it.

declare module "cloudflare:sockets" {
  export function connect(
    address: string,
    options?: { secureTransport?: "off" | "on" | "starttls"; allowHalfOpen: boolean },
  ): import("smpp-workbench").ByteStreams;
}

interface SubtleCrypto {
  timingSafeEqual(a: ArrayBuffer, b: ArrayBuffer): boolean;
}
