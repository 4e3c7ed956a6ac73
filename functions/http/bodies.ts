import * as z from "zod";
import { Reason } from "./queries.ts";

// The request bodies that are the gateway's own, not MTS messages.

export const ReasonBody = z.strictObject({ reason: Reason });

export const ResolveBody = ReasonBody.extend({ status: z.enum(["accepted", "rejected"]) });
