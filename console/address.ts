/** What precedes `/v1`: the page's own address, stage included, less `/console`. */
export function apiRoot(): string {
  return location.origin + location.pathname.replace(/\/console\/?$/, "");
}

export function ticketAddress(ticketId: string): string {
  return `#${new URLSearchParams({ ticket: ticketId })}`;
}

export function addressedTicket(): string | undefined {
  return new URLSearchParams(location.hash.slice(1)).get("ticket") || undefined;
}
