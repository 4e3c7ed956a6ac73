import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Sportradar's published messages are not part of this project. Tests that read them are skipped without them. */
export const EXAMPLES = process.env.MTS_EXAMPLES;

export const example = (name) => JSON.parse(readFileSync(join(EXAMPLES, `${name}.json`), "utf8"));

export const examplesNamed = (pattern) =>
  (EXAMPLES ? readdirSync(EXAMPLES) : [])
    .map((file) => file.replace(/\.json$/, ""))
    .filter((name) => pattern.test(name));
