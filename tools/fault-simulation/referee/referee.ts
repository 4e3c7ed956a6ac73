import Fraction from "fraction.js";
import { HOUR_MS, MINUTE_MS } from "../../../functions/domain/time.ts";
import type { AttentionItem, Finding, LedgerTicket } from "../auditor/evidence.ts";
import { Deployment } from "../cloud/deployment.ts";
import type { SeedReport } from "../run-seed.ts";
import { Caller } from "../sportsbook/caller.ts";
import { type Trace, World } from "../world.ts";
import { Day } from "./day.ts";
import { Desk, isAboutAPrice } from "./desk.ts";
import { owedOn, type TrueTicket } from "./truth.ts";

/** Every source has spoken by then. */
const DAY_PLAYED_MS: number = 8 * HOUR_MS;

/** Without faults, this is long enough for any retry, delay and sweep. */
const COMES_TO_REST_MS: number = 30 * MINUTE_MS;

const MAX_DESK_ROUNDS: number = 10;

async function wrongAmounts(caller: Caller, tickets: TrueTicket[]): Promise<string[]> {
  const faults: string[] = [];
  for (const ticket of tickets) {
    const { booked = [] } = (await caller.get<LedgerTicket>(`/v1/tickets/${ticket.ticketId}`)).body;
    const [amount, owed] = [new Fraction(booked[0]?.amount ?? 0), owedOn(ticket)];
    if (!amount.equals(owed)) faults.push(`${ticket.ticketId} has booked ${amount}, and the truth pays ${owed}`);
  }
  return faults;
}

/**
 * Promise 12. At rest, each ticket has booked what the truth pays, or is on the attention list. A desk then does what
 * the items advise, after which every ticket must be right and the list empty.
 */
export async function refereeSeed(seed: number, trace?: Trace): Promise<SeedReport> {
  const world: World = new World(seed, trace);
  const { clock, settings } = world;
  // The truth has one way to pay a bet, and MTS has no opinion: its refusals are among the faults.
  settings.policy.payoutRules = { rounding: "down", partials: "remainder-only" };
  settings.policy.acknowledgements = false;
  world.mts.configure({ unknownTickets: "accept" });
  const gateway: Deployment = new Deployment(world);
  // The gateway cannot know what it was never told, so nobody gives up on a request.
  const caller: Caller = new Caller(world, gateway, "write", Number.POSITIVE_INFINITY);
  const day: Day = new Day(world, caller, new Caller(world, gateway, "submit", Number.POSITIVE_INFINITY));
  world.spawn(() => day.play());
  await clock.advance(DAY_PLAYED_MS);
  world.faults.stop();
  world.trace?.(`truth ${JSON.stringify(day.tickets)}`);

  const atRest = async (): Promise<AttentionItem[]> => {
    await clock.advance(COMES_TO_REST_MS);
    await clock.run(gateway.sweep());
    return clock.run(caller.readAttention());
  };
  const wrongAmong = (tickets: TrueTicket[]): Promise<string[]> => clock.run(wrongAmounts(caller, tickets));
  const listed: AttentionItem[] = await atRest();
  const unlisted: TrueTicket[] = day.tickets.filter(
    ({ ticketId }) => !listed.some((item) => item.ticketId === ticketId && !isAboutAPrice(item)),
  );
  const faults: string[] = (await wrongAmong(unlisted)).map((fault) => `${fault}, but it is not listed`);

  const desk: Desk = new Desk(caller, gateway.network, day);
  let left: AttentionItem[] = listed;
  for (let round: number = 1; left.length > 0 && round <= MAX_DESK_ROUNDS; round++) {
    await clock.run(desk.work(left));
    left = await atRest();
  }
  if (listed.length > 0)
    faults.push(...(await wrongAmong(day.tickets)).map((fault) => `After the desk's work, ${fault}`));
  faults.push(...left.map(({ ticketId, reason }) => `After the desk's work, ${ticketId} is still listed as ${reason}`));

  const findings: Finding[] = [
    ...world.journal.mishaps.map((detail): Finding => ({ broken: "error", detail })),
    ...faults.map((detail): Finding => ({ broken: 12, detail })),
  ];
  const outcomes: string[] = [
    ...unlisted.map(() => "referee right"),
    ...listed.map(({ reason }) => `referee ${reason}`),
  ];
  return { seed, fired: world.faults.fired, findings, outcomes };
}
