import type * as z from "zod";
import type { Key, Row } from "./store.ts";

/** Raise it only together with a migration in `open`: stored data must open in every later release. */
export const FORMAT = 1;

/** The row that follows `value`, whose own version is the one it was read at. */
export function rowOf(key: Key, { version = 0, ...value }: { version?: number; [field: string]: unknown }): Row {
  return { ...key, format: FORMAT, version: version + 1, data: JSON.stringify(value) };
}

export function open<T extends z.ZodType>(schema: T, row: Row): z.output<T> {
  if (row.format !== FORMAT) {
    throw new Error(`${row.pk} ${row.sk} has format ${row.format}. Deploy the release that wrote it, or a later one.`);
  }
  return schema.parse({ ...JSON.parse(row.data), version: row.version });
}
