import type { Content, KindName } from "../../protocol/operations.ts";
import type { Kind } from "./kind.ts";
import { settlement } from "./settlement.ts";

const KINDS: { [Name in KindName]: Kind<Extract<Content, { type: Name }>> } = {
  "ext-settlement": settlement,
};

export function kindOf(content: Content): Kind<Content> {
  return KINDS[content.type];
}
