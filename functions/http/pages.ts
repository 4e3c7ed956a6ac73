/** The routes that need no key, each a file that the build puts beside the `pages` handler. */
export const PAGES: Readonly<Record<string, { file: string; contentType: string }>> = {
  "/openapi.json": { file: "openapi.json", contentType: "application/json" },
};

export const PAGE_HEADERS = { "cache-control": "no-cache", "x-content-type-options": "nosniff" } as const;
