import { execFile } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { blocksOf, textsIn } from "../../support/manual.ts";
import { started } from "./started.ts";

const PAGE = "docs/guide.md";
const SOON = { timeout: 60_000, interval: 500 };

const [SET_UP] = textsIn(PAGE, "sh");

/** In a shell where the first block has been pasted. */
const pasted = async (text) => (await promisify(execFile)("bash", ["-ec", SET_UP + text], { cwd: started.cwd })).stdout;

/** An answer on the page is a part of the real one, with "…" for what differs from run to run. */
const shown = (json) => JSON.parse(json, (_name, value) => (value === "…" ? expect.any(String) : value));

export function guide() {
  it("gets the answers that it shows, when its commands are pasted in order", async () => {
    symlinkSync(resolve("examples"), join(started.cwd, "examples"));
    const blocks = blocksOf(PAGE);
    for (const [index, { language, text }] of blocks.entries()) {
      if (language !== "sh") continue;
      const answer = blocks[index + 1];
      // What only reads may be asked again, as the page says "a moment later". A request gets one try.
      const asking = (read) => (/ -d | --data/.test(text) ? expect(read(), text).resolves : expect.poll(read, SOON));
      if (answer.language === "json") {
        await asking(async () => JSON.parse(await pasted(text))).toMatchObject(shown(answer.text));
      } else if (answer.language === "text") await asking(() => pasted(text)).toBe(answer.text);
      else expect(await pasted(text), text).toBe("");
    }
  });

  it("shows the last event as the wallet got it", () => {
    const booked = JSON.parse(readFileSync(join(started.cwd, `.local/wallet-${started.stack.stackName}.json`), "utf8"));
    const event = shown(textsIn(PAGE, "jsonc")[0]);
    expect(Object.values(booked).find(({ betId }) => betId === "mixed")).toMatchObject({
      ...event.detail,
      type: event["detail-type"],
    });
  });

  it("brings another ticket to the same end with the typed client alone", async () => {
    const renamed = (text) => text.replace(/\b([TCS]-1|match-9|sr:match:77)\b/g, "$10");
    for (const text of textsIn(PAGE, "sh").filter((one) => one.startsWith("cat >"))) await pasted(renamed(text));
    const program = textsIn(PAGE, "ts").join("").replace("mts-settlement-gateway/client", resolve("client/index.ts"));
    writeFileSync(join(started.cwd, "guide.mts"), renamed(program));
    await pasted(`"${process.execPath}" guide.mts`);
    await expect.poll(() => started.gateway.ticket("T-10"), SOON).toMatchObject(shown(textsIn(PAGE, "json").at(-1)));
  });
}
