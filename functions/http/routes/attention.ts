import { foliosNeedingAttention } from "../../ledger/listings.ts";
import type { RouteHandler } from "../call.ts";
import { pageAnswer, pageRequest } from "../paging.ts";
import { attentionViews } from "../views.ts";

export const listAttention: RouteHandler<"listAttention"> = async ({ query }, { ledger }) =>
  pageAnswer(await foliosNeedingAttention(ledger.store, pageRequest(query)), attentionViews);
