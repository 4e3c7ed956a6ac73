import { join } from "node:path";
import { build } from "esbuild";
import { BUNDLE_OPTIONS, ROOT } from "../../build/bundle.ts";
import type { Driver } from "./rig.ts";

const OUTPUT: string = join(ROOT, ".local/bench/sdk/bundles");

/** Bundled as the Lambda handlers are, so that the memory measured is not that of a TypeScript loader. */
export async function bundleDriver(name: "gateway-client" | "bare-client"): Promise<Driver> {
  const outfile: string = join(OUTPUT, `${name}.mjs`);
  await build({ ...BUNDLE_OPTIONS, entryPoints: [join(import.meta.dirname, "drivers", `${name}.ts`)], outfile });
  return { name, command: [process.execPath, outfile] };
}
