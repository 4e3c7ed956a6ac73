import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { textsIn } from "../support/manual.ts";

const scratch = mkdtempSync(join(tmpdir(), "mts-package-"));
afterAll(() => rmSync(scratch, { recursive: true }));

// As a user's shell has it: the machine's own Node, and nothing of this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|INIT_CWD|NODE$|MTS_)/.test(name),
  ),
);
env.PATH = env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);
env.CDK_OUTDIR = "cdk.out";
const run = async (cwd, command, ...words) =>
  (await promisify(execFile)(command, words, { cwd, env, maxBuffer: 2 ** 24 })).stdout;

const [APP] = textsIn("README.md", "js");
const [WALLET_RULE] = textsIn("docs/guide.md", "js");
const [, DEMO_SCENES] = textsIn("README.md", "text");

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

  it("synthesizes the README's CDK app and the guide's rule, with its handlers already bundled", async () => {
    writeFileSync(join(folder, "app.mjs"), APP + WALLET_RULE);
    await run(folder, "node", "app.mjs");
    const { Resources } = JSON.parse(readFileSync(join(folder, "cdk.out/Settlement.template.json"), "utf8"));
    const assets = readdirSync(join(folder, "cdk.out")).filter((file) => file.startsWith("asset."));
    expect(Object.keys(Resources).join()).toContain("ToWallet");
    expect(assets).toHaveLength(Object.values(Resources).filter(({ Type }) => Type === "AWS::Lambda::Function").length);
    for (const asset of assets) expect(readdirSync(join(folder, "cdk.out", asset))).toContain("index.mjs");
  });

  it("exports the schemas, and a client whose types the guide's program fits", async () => {
    writeFileSync(join(folder, "user.mts"), USER_CODE);
    writeFileSync(join(folder, "guide.mts"), textsIn("docs/guide.md", "ts").join(""));
    const options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node"];
    const nodeTypes = ["--typeRoots", resolve("node_modules/@types")];
    await run(folder, resolve("node_modules/.bin/tsc"), ...options, ...nodeTypes, "user.mts", "guide.mts");
    expect(
      await run(folder, "node", "-e", 'import("./user.mjs").then((user) => console.log(Object.keys(user).join()))'),
    ).toBe("settle,ticket,wrong\n");
  });

  it("runs the demo, which prints what the README quotes", async () => {
    const printed = await run(folder, "npx", "--no", "mts-settle", "demo");
    for (const scene of [...DEMO_SCENES.split("\n\n"), "All of that happened"]) expect(printed).toContain(scene);
  });

  it.each([
    [["doctor"], "No 'npm start' is running"],
    [["probe", "--operator-id", "1", "--limit-id", "1"], "Set MTS_CLIENT_ID and MTS_CLIENT_SECRET"],
  ])("has all that %j loads", async (words, advice) => {
    await expect(run(folder, "npx", "--no", "mts-settle", ...words)).rejects.toThrow(advice);
  });
});
