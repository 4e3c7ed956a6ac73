import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { bundleHandlers, openApiText, ROOT } from "./bundle.ts";

await bundleHandlers();
if (process.argv.includes("--openapi")) await writeFile(join(ROOT, "docs/openapi.json"), openApiText());
