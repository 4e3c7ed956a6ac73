import type { GatewayClient } from "../client/client.ts";

/** What every view and action is given. */
export interface Desk {
  client: GatewayClient;
  keyName: string;
  /** The API enforces the role. This only decides which controls are shown. */
  canWrite: boolean;
  /** Reads the current view afresh. */
  refresh(): void;
}
