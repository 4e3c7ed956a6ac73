export type { GatewaySettings } from "./settings.ts";
export { SettlementGateway, type SettlementGatewayProps } from "./settlement-gateway.ts";
