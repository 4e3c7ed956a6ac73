import { createHash } from "node:crypto";

/** 128 bits of SHA-256, as hex: safe in URLs, keys and file names. The order of an object's fields is ignored. */
export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value, sortFields)).digest("hex").slice(0, 32);
}

function sortFields(_name: string, value: unknown): unknown {
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
