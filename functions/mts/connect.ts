import { type ClientOptions, MtsClient } from "./client.ts";
import { systemClock } from "./clock.ts";
import { webSocketDial } from "./socket.ts";
import { type Credentials, requestToken, TokenCache } from "./token.ts";

export interface MtsEndpoint extends Pick<ClientOptions, "operatorId" | "timeouts" | "report"> {
  wsUrl: string;
  authUrl: string;
  audience: string;
  credentials(): Promise<Credentials>;
}

/** A client on the real network and clock. It opens no socket until it is asked to. */
export function connectToMts(endpoint: MtsEndpoint): MtsClient {
  const { operatorId, timeouts, report, wsUrl, authUrl, audience, credentials } = endpoint;
  const timeoutMs = timeouts.connectMs;
  const tokens = new TokenCache(
    async () => requestToken({ authUrl, audience, timeoutMs }, await credentials()),
    systemClock,
  );
  return new MtsClient({
    operatorId,
    timeouts,
    report,
    tokens,
    clock: systemClock,
    dial: webSocketDial(wsUrl, timeoutMs),
  });
}
