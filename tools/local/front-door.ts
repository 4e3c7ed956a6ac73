import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import type { AddressInfo } from "node:net";

export interface FrontDoor {
  url: string;
  close(): Promise<void>;
}

/** Asks for a ticket whose id is "%25", and sees which id the API says that it does not have. */
async function decodesPaths(stageUrl: string, apiKey: string): Promise<boolean> {
  const response = await fetch(`${stageUrl}/v1/tickets/%2525`, { headers: { authorization: `Bearer ${apiKey}` } });
  const body = await response.text();
  if (response.status !== 404) throw new Error(`The deployed API answers ${response.status}: ${body}`);
  return !body.includes("%25");
}

/**
 * Gives the emulated API the address that it has on AWS, `/<stage>/…`. AWS also hands a function its path still
 * percent-encoded, which ids containing / or % rely on; for an emulator that decodes it, the path is encoded twice.
 */
export async function openFrontDoor(apiRoot: string, stage: string, apiKey: string): Promise<FrontDoor> {
  const encodeAgain = await decodesPaths(`${apiRoot}/${stage}`, apiKey);
  const { hostname, port, pathname } = new URL(apiRoot);
  const server = createServer((request, response) => {
    const url = request.url ?? "/";
    const path = pathname + (encodeAgain ? url.replace(/^[^?]*/, (part) => part.replaceAll("%", "%25")) : url);
    const { host: _, expect: __, ...headers } = request.headers;
    const upstream = forward({ hostname, port, path, method: request.method, headers, agent: false }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode ?? 502, { ...answer.headers, connection: "keep-alive" }));
    });
    upstream.on("error", () => response.destroy());
    request.pipe(upstream);
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${stage}`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), "close");
    },
  };
}
