import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { BusyDesk } from "../../support/incidents.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "mts-settle-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function fileOf(content, name = "input.csv") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** `sheets` are rows of cells, by the sheet's name. */
export async function workbookOf(sheets) {
  const book = writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data })));
  return fileOf(await book.toBuffer(), "input.xlsx");
}

/** Runs the real command with nothing but `env`, so that the shell's own gateway is never reached. */
export function cli(args, env, cwd?) {
  const options = { cwd, env: { ...env, NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE } };
  return new Promise((resolve) => {
    execFile(process.execPath, [join(ROOT, "bin/cli.ts"), ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr, json: stdout.startsWith("{") && JSON.parse(stdout) }),
    );
  });
}

/**
 * The real routes behind a loopback server. `desk.intercept(call, forward)` may answer in their place, and
 * `desk.tickMs` is the time that passes after each call.
 */
export async function openDesk(options = {}) {
  const bed = new BusyDesk({ mts: { unknownTickets: "accept" }, ...options });
  const forward = ({ method, url, body, headers }) => bed.clock.run(bed.request(method, url, body, headers));
  let turn = Promise.resolve();
  const server = createServer(async (request, response) => {
    const [raw, { method, url, headers }] = [await text(request), request];
    const call = {
      method,
      url,
      headers,
      bytes: Buffer.byteLength(raw),
      body: /json/.test(headers["content-type"]) ? JSON.parse(raw) : raw || undefined,
    };
    desk.calls.push(call);
    // One at a time, because the calls share a fake clock.
    turn = turn.then(async () => {
      const { status, headers, body } = await desk.intercept(call, forward);
      await bed.clock.advance(desk.tickMs);
      response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(close);
  const url = `http://127.0.0.1:${server.address().port}`;
  const env = { MTS_SETTLE_URL: url, MTS_SETTLE_KEY: "key" };
  const desk = {
    bed,
    url,
    env,
    close,
    calls: [],
    tickMs: 2000,
    intercept: (call) => forward(call),
    run: (...args) => cli(args, env),
    writes: () => desk.calls.filter(({ method, url }) => method === "POST" && !url.includes("dryRun=true")),
    settlementsAtMts: () => bed.received.filter(({ content }) => content.type === "ext-settlement"),
  };
  return desk;
}
