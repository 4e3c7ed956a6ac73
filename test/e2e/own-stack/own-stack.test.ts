import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { doctor } from "./doctor.ts";
import { guide } from "./guide.ts";
import { start, started } from "./started.ts";

// One file, so that one deployment serves them all. The doctor's tests break it, so they come late.
beforeAll(start);

it("starts on the emulator that LOCALSTACK_ENDPOINT names, whatever the shell holds", () => {
  expect(started.stack.awsEndpoint).toBe(started.emulator.endpoint);
});

it("prints an address at which the console opens", async () => {
  const response = await fetch(/^Console: +(\S+)/m.exec(started.printed)[1]);
  expect([response.status, response.headers.get("content-type")]).toEqual([200, "text/html; charset=utf-8"]);
});

describe("the integration guide", guide);
describe("the doctor", doctor);

it("stops cleanly, and leaves that emulator running", async () => {
  const { child, cwd, emulator } = started;
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(existsSync(join(cwd, ".local/stack.json"))).toBe(false);
  expect((await fetch(`${emulator.endpoint}/_localstack/health`)).ok).toBe(true);
});
