import { fileURLToPath } from "node:url";
import { SimulatorControl } from "../../simulator/control-client.ts";
import type { RunningSimulator } from "../../simulator/server.ts";
import { Child, type CommandLine } from "./child.ts";

/** A client under test. Its command is completed with the simulator's WebSocket and token addresses. */
export interface Driver {
  name: string;
  command: CommandLine;
}

export interface Rig {
  client: Child;
  simulator: Child;
  control: SimulatorControl;
}

const SIMULATOR: string = fileURLToPath(new URL("drivers/simulator.ts", import.meta.url));

/** Runs `use` with a fresh simulator and a fresh client that has connected to it, and ends both afterwards. */
export async function withRig<Result>(driver: Driver, use: (rig: Rig) => Promise<Result>): Promise<Result> {
  const simulator: Child = new Child("the simulator", [process.execPath, SIMULATOR]);
  let client: Child | undefined;
  try {
    const { url, wsUrl, authUrl } = await simulator.read<Pick<RunningSimulator, "url" | "wsUrl" | "authUrl">>();
    client = new Child(driver.name, [...driver.command, wsUrl, authUrl]);
    await client.read<"connected">();
    return await use({ client, simulator, control: new SimulatorControl(url) });
  } finally {
    await client?.stop();
    await simulator.stop();
  }
}
