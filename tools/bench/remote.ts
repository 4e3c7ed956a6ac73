import type { MessagePort } from "node:worker_threads";

interface Call {
  id: number;
  method: string;
  input: unknown[];
}

interface Result {
  id: number;
  output?: unknown;
  failure?: string;
}

/** Answers the calls that `remote` makes at the other end of the port. */
export function serve(port: MessagePort, service: object): void {
  const methods = service as Record<string, (...input: unknown[]) => unknown>;
  port.on("message", async ({ id, method, input }: Call) => {
    try {
      port.postMessage({ id, output: await methods[method]?.(...input) } satisfies Result);
    } catch (error) {
      port.postMessage({ id, failure: String(error instanceof Error ? error.stack : error) } satisfies Result);
    }
  });
}

/** An object in another thread, all of whose methods are asynchronous. */
export function remote<T extends object>(port: MessagePort): T {
  const waiting = new Map<number, (result: Result) => void>();
  let calls = 0;
  port.on("message", (result: Result) => {
    waiting.get(result.id)?.(result);
    waiting.delete(result.id);
  });
  const call = (method: string, input: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      waiting.set(++calls, ({ output, failure }) => (failure ? reject(new Error(failure)) : resolve(output)));
      port.postMessage({ id: calls, method, input } satisfies Call);
    });
  return new Proxy({} as T, {
    get: (_target, method: string) => (method === "then" ? undefined : (...input: unknown[]) => call(method, input)),
  });
}
