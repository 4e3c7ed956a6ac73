import { type RunningSimulator, startSimulator } from "../../../simulator/server.ts";

const { url, wsUrl, authUrl }: RunningSimulator = await startSimulator({ unknownTickets: "accept" });
console.log(JSON.stringify({ url, wsUrl, authUrl }));

// Unlike `npm run simulator`, this one ends with its parent.
process.stdin.on("end", () => process.exit()).resume();
