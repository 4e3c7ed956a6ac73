import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { sealedEnvironment } from "../../../tools/local/environment.ts";
import { installPythonTool } from "../../../tools/local/python.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "mts-test-"));
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

describe("the local commands", () => {
  it("drop every AWS setting of the shell", () => {
    const shell = { HOME: "/home/me", AWS_PROFILE: "real", AWS_SESSION_TOKEN: "real", AWS_ENDPOINT_URL_STS: "real" };
    const sealed = sealedEnvironment("http://127.0.0.1:1", shell);
    expect(sealed).toMatchObject({ HOME: "/home/me", AWS_ENDPOINT_URL: "http://127.0.0.1:1" });
    expect(Object.values(sealed)).not.toContain("real");
  });

  it("say what to install when there is no Python", () => {
    vi.stubEnv("PATH", folder);
    expect(() => installPythonTool("ministack", "1", folder)).toThrow(/Python 3\.10.*apt install python3/);
  });

  it("say what to install when Python has no venv", () => {
    writeFileSync(join(folder, "python3"), '#!/bin/sh\n[ "$1" = "-c" ]\n');
    chmodSync(join(folder, "python3"), 0o755);
    vi.stubEnv("PATH", folder);
    expect(() => installPythonTool("ministack", "1", folder)).toThrow(/apt install python3-venv/);
  });
});
