import { buildSdkDrivers, SDK_VERSION, type SdkDrivers } from "./java-drivers.ts";
import { confirmedDespiteLostReplies } from "./lost-replies.ts";
import { bundleDriver } from "./node-drivers.ts";
import { checkOperations, type OperationCheck } from "./operations.ts";
import type { Driver } from "./rig.ts";
import { measureThroughput, type Side } from "./throughput.ts";

export type { OperationCheck, Side };

export interface SdkComparison {
  rival: string;
  /** False when the bare client stood in. Its figures say nothing about the SDK. */
  rivalIsSdk: boolean;
  ours: Side;
  theirs: Side;
  /** Of 1,000 settlements with 10% of replies lost, on the rival's default retry policy. */
  confirmedByRival: number;
  /** Empty without the SDK. */
  operations: OperationCheck[];
}

type Figures = Pick<SdkComparison, "ours" | "theirs" | "confirmedByRival">;

/** Our MTS client beside Sportradar's Java SDK, or beside a bare client where the SDK cannot be had or does not run. */
export async function compareWithSdk(): Promise<SdkComparison> {
  const sdk: SdkDrivers | string = await buildSdkDrivers();
  if (typeof sdk === "string") return compareWithBareClient(sdk);
  try {
    const operations: OperationCheck[] = await checkOperations(sdk.operations);
    const figures: Figures = await measureBeside(sdk.settlements);
    return { rival: `Sportradar's Java SDK ${SDK_VERSION}`, rivalIsSdk: true, ...figures, operations };
  } catch (error) {
    // A fault of our own client is not hidden by this: it is thrown again from the second comparison.
    return compareWithBareClient(`the run with the SDK failed: ${error instanceof Error ? error.message : error}`);
  }
}

async function compareWithBareClient(reason: string): Promise<SdkComparison> {
  const figures: Figures = await measureBeside(await bundleDriver("bare-client"));
  return { rival: `a bare pipelined ws client (${reason})`, rivalIsSdk: false, ...figures, operations: [] };
}

async function measureBeside(rival: Driver): Promise<Figures> {
  const { ours, theirs } = await measureThroughput(await bundleDriver("gateway-client"), rival);
  return { ours, theirs, confirmedByRival: await confirmedDespiteLostReplies(rival) };
}
