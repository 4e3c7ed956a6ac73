import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";

const scratch = mkdtempSync(join(tmpdir(), "mts-package-"));
afterAll(() => rmSync(scratch, { recursive: true }));

// As a user's shell has it: the machine's own Node, and nothing of this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|INIT_CWD|NODE$)/.test(name)),
);
env.PATH = env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);
const run = async (cwd, command, ...words) =>
  (await promisify(execFile)(command, words, { cwd, env, maxBuffer: 2 ** 24 })).stdout;

const APP = `import { App, Stack } from "aws-cdk-lib";
import { SettlementGateway } from "mts-settlement-gateway";

const app = new App({ outdir: "cdk.out" });
const stack = new Stack(app, "Settlement");
new SettlementGateway(stack, "Gateway", {
  operatorId: 1234,
  environment: "production",
});
app.synth();
`;

const USER_CODE = `import { GatewayClient, type TicketResource } from "mts-settlement-gateway/client";
import { ExtSettlement } from "mts-settlement-gateway/protocol";

const client = new GatewayClient({ url: "", key: "" });
export const ticket: () => Promise<TicketResource> = () => client.ticket("T");
export const settle = (json: unknown) => client.settle(ExtSettlement.parse(json));
// @ts-expect-error An amount is never a number.
export const wrong: ExtSettlement["details"]["payout"][0]["amount"] = 1;
`;

async function tarball() {
  await run(".", "npm", "pack", "--pack-destination", scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith(".tgz")),
  );
}

describe.each([
  ["a tarball", tarball],
  ["git", async () => `git+file://${resolve(".")}`],
])("the package, installed from %s into an empty folder", (name, source) => {
  const folder = join(scratch, name);

  beforeAll(async () => {
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), "{}");
    await run(folder, "npm", "install", await source());
  });

  it("synthesizes a ten-line CDK app, with its handlers already bundled", async () => {
    writeFileSync(join(folder, "app.mjs"), APP);
    await run(folder, "node", "app.mjs");
    const { Resources } = JSON.parse(readFileSync(join(folder, "cdk.out/Settlement.template.json"), "utf8"));
    const assets = readdirSync(join(folder, "cdk.out")).filter((file) => file.startsWith("asset."));
    expect(assets).toHaveLength(Object.values(Resources).filter(({ Type }) => Type === "AWS::Lambda::Function").length);
    for (const asset of assets) expect(readdirSync(join(folder, "cdk.out", asset))).toContain("index.mjs");
  });

  it("exports a typed client and the schemas", async () => {
    writeFileSync(join(folder, "user.mts"), USER_CODE);
    await run(
      folder,
      resolve("node_modules/.bin/tsc"),
      "--strict",
      "--skipLibCheck",
      "--module",
      "nodenext",
      "user.mts",
    );
    expect(
      await run(folder, "node", "-e", 'import("./user.mjs").then((user) => console.log(Object.keys(user).join()))'),
    ).toBe("settle,ticket,wrong\n");
  });

  it("runs the demo", async () => {
    expect(await run(folder, "npx", "--no", "mts-settle", "demo")).toContain("All of that happened");
  });
});
