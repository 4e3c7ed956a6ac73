import { readFile } from "node:fs/promises";
import middy from "@middy/core";
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from "aws-lambda";
import { PAGE_HEADERS, PAGES } from "../http/pages.ts";

/** Serves the files that were bundled beside it. It needs no key, so it has no permissions. */
export const handler = middy<APIGatewayProxyEvent, APIGatewayProxyResult>().handler(async ({ resource }) => {
  const page = PAGES[resource];
  if (!page) throw new Error(`No page is bundled for ${resource}`);
  return {
    statusCode: 200,
    headers: { ...PAGE_HEADERS, "content-type": page.contentType },
    body: await readFile(new URL(page.file, import.meta.url), "utf8"),
  };
});
