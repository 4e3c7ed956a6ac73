import { readFileSync } from "node:fs";

/** The fenced blocks of a page, in order. */
export const blocksOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(([, language, text]) => ({
    language,
    text,
  }));

export const textsIn = (page, wanted) =>
  blocksOf(page).flatMap(({ language, text }) => (language === wanted ? text : []));
