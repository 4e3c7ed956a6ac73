import { once } from "node:events";
import { WebSocket } from "ws";
import { ACCOUNT, serveBatches } from "./batches.ts";

// The least that a client can do: no validation, no timer for each request, no reconnection and no retry.

/** After a silence this long, whatever is still unanswered counts as lost. */
const SILENCE_MS: number = 3000;

const [wsUrl = "", authUrl = ""]: string[] = process.argv.slice(2);
const grant: Response = await fetch(authUrl, {
  method: "POST",
  body: new URLSearchParams({
    grant_type: "client_credentials",
    client_id: ACCOUNT.clientId,
    client_secret: ACCOUNT.clientSecret,
    audience: ACCOUNT.audience,
  }),
});
const { access_token: token } = (await grant.json()) as { access_token: string };
const socket: WebSocket = new WebSocket(wsUrl, {
  headers: { Authorization: `Bearer ${token}` },
  perMessageDeflate: false,
});
await once(socket, "open");

const pending: Map<string, (accepted: boolean) => void> = new Map();
const silence: NodeJS.Timeout = setInterval(() => {
  for (const finish of pending.values()) finish(false);
  pending.clear();
}, SILENCE_MS);

socket.on("message", (data) => {
  const reply: { correlationId: string; content: { status?: string } } = JSON.parse(data.toString());
  pending.get(reply.correlationId)?.(reply.content.status === "accepted");
  pending.delete(reply.correlationId);
  silence.refresh();
});

let serial: number = 0;
await serveBatches((content) => {
  // As long as the other clients' ids, so that the simulator has the same work.
  const correlationId: string = String(serial++).padStart(32, "0");
  socket.send(
    JSON.stringify({
      operatorId: ACCOUNT.operatorId,
      operation: "ticket-ext-settlement",
      content,
      correlationId,
      timestampUtc: Date.now(),
      version: "3.0",
    }),
  );
  return new Promise((resolve) => pending.set(correlationId, resolve));
});
