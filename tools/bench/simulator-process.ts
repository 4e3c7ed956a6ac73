import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { SimulatorControl } from "../simulator/control-client.ts";

export interface RunningSimulator {
  url: string;
  wsUrl: string;
  authUrl: string;
  control: SimulatorControl;
}

/** Runs `work` beside a fresh simulator in a process of its own, which takes tickets that it has not seen. */
export async function withSimulator<T>(
  replyDelayMs: number,
  work: (simulator: RunningSimulator) => Promise<T>,
): Promise<T> {
  const main = fileURLToPath(new URL("../simulator/main.ts", import.meta.url));
  const flags = ["--unknown-tickets", "accept", "--reply-delay", String(replyDelayMs)];
  const child = spawn(process.execPath, [main, ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  const stop = (): void => void child.kill();
  process.once("exit", stop);
  try {
    const [line] = await once(createInterface(child.stdout), "line", { signal: AbortSignal.timeout(30_000) });
    const addresses = JSON.parse(line);
    return await work({ ...addresses, control: new SimulatorControl(addresses.url) });
  } finally {
    process.off("exit", stop);
    stop();
  }
}
