import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, it } from "vitest";

const MAX_SEEDS = 300;
const ABSURD = '[{ currency: "EUR", amount: "999999" }]';

/**
 * Each replaces one snippet of the production source. The simulation must then report `broken`, in the words `saying`.
 * Where few seeds show it, the search begins at one that does.
 */
const SAFEGUARDS = [
  {
    broken: 1,
    safeguard: "the sweep restarts a delivery that nothing carries",
    firstSeed: 3,
    file: "usecases/background/sweep.ts",
    from: "restart ?? []",
    to: "[]",
  },
  {
    broken: 2,
    safeguard: "a known id with other content is refused",
    file: "domain/transactions/submission.ts",
    from: "sameSignature && printOf(submission) === existing.fingerprint",
    to: "true",
  },
  {
    broken: 3,
    safeguard: "only the first in line is sent",
    file: "domain/delivery/outcomes.ts",
    from: 'return "blocked";',
    to: ";",
  },
  {
    broken: 3,
    safeguard: "a sender that loses the race to note its attempt does not send",
    firstSeed: 15,
    file: "usecases/delivery/attempts.ts",
    from: "if (await ledger.note(begun)) return",
    to: "await ledger.note(begun); return",
  },
  {
    broken: 4,
    safeguard: "a rejected resend after a lost reply is unknown",
    firstSeed: 8,
    file: "domain/delivery/outcomes.ts",
    from: "if (!open.inDoubt) return end(",
    to: "return end(",
  },
  {
    broken: 4,
    safeguard: "an attempt whose sender crashed is in doubt",
    firstSeed: 18,
    file: "usecases/delivery/deliver.ts",
    from: 'const ABANDONED: Outcome = { type: "unanswered"',
    to: 'const ABANDONED: Outcome = { type: "not-sent"',
  },
  {
    broken: 5,
    safeguard: "force skips the ledger's checks",
    file: "domain/transactions/submission.ts",
    from: "submission.force ? undefined : checkAgainstLedger",
    to: "checkAgainstLedger",
  },
  {
    broken: 10,
    saying: /was settled by the gateway at .* though it is due/,
    safeguard: "a computed payout is rounded as the operator's rule says",
    firstSeed: 10,
    file: "domain/pricing/returns.ts",
    from: "minorUnitDecimals(currency), rules.rounding)",
    to: 'minorUnitDecimals(currency), "up")',
  },
  {
    broken: 10,
    saying: /and was not settled/,
    safeguard: "a ticket that is registered after its results is reconciled",
    firstSeed: 42,
    file: "usecases/intake/register-ticket.ts",
    from: "holdsInputs(placement.bets) ?",
    to: "false ?",
  },
  {
    broken: 5,
    saying: /was refused as percentage-too-low, not taken/,
    safeguard: "a second partial step is taken",
    file: "domain/tickets/partials.ts",
    from: " || exact(share).gte(exact(earlier.share))",
    to: "",
  },
  {
    broken: 6,
    saying: /The steps of/,
    safeguard: "a cash-out step is added to those before it",
    firstSeed: 14,
    file: "domain/transactions/kinds/cashout-steps.ts",
    from: "if (!earlier) return step;",
    to: "return step;",
  },
  {
    broken: 10,
    saying: /has a difference of 999999/,
    safeguard: "a difference is new booked less old booked",
    file: "domain/books/booked.ts",
    from: "totals([...stated, ...moved(record.booked, before.booked)])",
    to: ABSURD,
  },
  {
    broken: 10,
    saying: /was corrected by .* to 999999/,
    safeguard: "a bet is corrected to what it returns",
    firstSeed: 25,
    file: "domain/books/price-bets.ts",
    from: "pendingCorrectionOn(record, index, terms, knowledge)",
    to: `((claim) => claim && (bet.correction ? undefined : { ...claim, payout: ${ABSURD} }))(pendingCorrectionOn(record, index, terms, knowledge))`,
  },
  {
    broken: 10,
    saying: /was paid, and MTS does not hold it/,
    safeguard: "a bet is held while a cash-out on it is unreported",
    firstSeed: 161,
    file: "domain/books/accounts.ts",
    from: "unreportedCashout(ticket, scope)",
    to: "undefined",
  },
  {
    broken: 10,
    saying: /outdated/,
    safeguard: "an outdated settlement is stopped",
    firstSeed: 9,
    file: "domain/tickets/dues.ts",
    from: "summary.computed !== true",
    to: "true",
  },
  {
    broken: 10,
    saying: /as result-changed is not listed/,
    safeguard: "an amount is listed when its basis moves",
    file: "domain/books/decide.ts",
    from: "return agreesWithDue ||",
    to: "return true ||",
  },
  ...[
    ["retry", "domain/delivery/recovery.ts", "const wrong = checkStillDue("],
    ["resolve", "domain/delivery/recovery.ts", "const isUnresolved ="],
    ["withdraw", "domain/delivery/recovery.ts", "const inFlight ="],
    ["dismiss", "domain/attention/list.ts", "const listing ="],
  ].map(([action, file, from]) => ({
    broken: "error",
    saying: /Broken on purpose/,
    safeguard: `${action} does not throw`,
    firstSeed: 10,
    file,
    from,
    to: `throw new Error("Broken on purpose"); ${from}`,
  })),
  {
    broken: 11,
    saying: /did not end/,
    safeguard: "a fan-out gets past its tickets",
    file: "usecases/background/paged-work.ts",
    from: "await ledger.fanOuts(ids)",
    to: "[]",
  },
  {
    broken: 7,
    safeguard: "no default loss is recorded while a settlement is in doubt",
    firstSeed: 8,
    file: "domain/tickets/deadlines.ts",
    from: "unconfirmed(ticket)",
    to: "[]",
  },
  {
    broken: 8,
    safeguard: "all senders share one timetable",
    firstSeed: 16,
    file: "mts/pacer.ts",
    from: "this.#rateLimiter = rateLimiter;",
    to: "this.#rateLimiter = { restart: async (_, start) => ({ start }), extend: async () => ({ start: this.#bookedUntilUs }) };",
  },
  {
    broken: 8,
    safeguard: "a cash-out books its place ahead of the backlog",
    firstSeed: 16,
    file: "usecases/delivery/attempts.ts",
    from: "pacer.paced(isDirect(transaction), sendBy",
    to: "pacer.paced(false, sendBy",
  },
  {
    broken: 4,
    saying: /left with the reply/,
    safeguard: "a sender waits for a throttled table to take a reply",
    file: "usecases/delivery/attempts.ts",
    from: "withThrottleRetry(ports, { urgency, until: endsAt })",
    to: "ports",
  },
  {
    broken: 10,
    saying: /was pending/,
    safeguard: "a pending modifier goes ahead of the amounts that it changes",
    firstSeed: 2090,
    file: "usecases/delivery/read-pending.ts",
    from: "exposed.length === 0",
    to: "true",
  },
  ...[
    ["a late bet is held", "results/late-bets.ts", "placedAt > knownAt", "false", 21],
    ["a reused key is held without a placement time", "results/late-bets.ts", "return isEarly", "return false", 659],
    [
      "a window is only for the bets placed in it",
      "results/effective-results.ts",
      "isWithin(placedAt, window)",
      "true",
      23,
    ],
    ["a window holds a bet without a placement time", "results/effective-results.ts", "insides.find(", "[].find(", 41],
    ["a word against a forced result is listed", "results/statements.ts", "[forced, ...live]", "[forced]", 44],
    ["the feed's messages are ordered by their timestamps", "results/feed-statements.ts", "a.at - b.at || ", "", 38],
    [
      "another producer's rollback goes to a person",
      "results/feed-statements.ts",
      " + objections.length === 0",
      " === 0",
      44,
    ],
    ["a settlement waits out its delay", "books/reconcile.ts", "policy.settleDelayMs === 0", "true", 32],
  ].map(([safeguard, file, from, to, firstSeed]) => ({
    broken: 10,
    firstSeed,
    safeguard,
    file: `domain/${file}`,
    from,
    to,
  })),
  {
    broken: 10,
    safeguard: "a statement must be later to replace another",
    file: "domain/results/statements.ts",
    from: "madeBy >= latestAt &&",
    to: "index === statements.length - 1 &&",
  },
  {
    broken: 12,
    saying: /but it is not listed/,
    safeguard: "a statement that lost to one no later than itself is listed",
    file: "domain/books/price-bets.ts",
    from: "disputeOn(terms, some, due, firstClosedAt(record, bet))",
    to: "undefined",
  },
  {
    broken: 12,
    safeguard: "two deductions on one bet add up",
    firstSeed: 18,
    file: "domain/results/deductions.ts",
    from: "sum(shares)",
    to: "sum(shares.slice(0, 1))",
  },
  {
    broken: "pause",
    safeguard: "a person's pause stops the queued lane",
    firstSeed: 7,
    file: "usecases/delivery/circuit-breaker.ts",
    from: "(held && isQueued)",
    to: "false",
  },
  {
    broken: 9,
    safeguard: "history is written with every change",
    file: "ledger/writes.ts",
    from: "entries.length === 0 && !shares",
    to: '(entries.length === 0 && !shares) || author.actor === "sender"',
  },
  {
    broken: "agreement",
    safeguard: "a newer partial total replaces the older",
    file: "domain/tickets/accepted-messages.ts",
    from: ".filter((other) => other !== earlier)",
    to: "",
  },
  {
    broken: "desk",
    safeguard: "a job that is resumed knows its items by their receipts",
    firstSeed: 40,
    file: "usecases/desk/run-job.ts",
    from: "if (isDone) return undefined;",
    to: "",
  },
  {
    broken: "desk",
    safeguard: "what leaves a tally is taken from it",
    file: "domain/counters/deltas.ts",
    from: "add(delta, -1)",
    to: "add(delta, 0)",
  },
];

// Inside node_modules, so that a bundle finds its packages and Node runs it as it is.
mkdirSync("node_modules/.cache", { recursive: true });
const folder = mkdtempSync(resolve("node_modules/.cache/broken-safeguards-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Promise 12 is the referee's to check, and the others are the auditor's. */
async function simulationWith({ broken, file, from, to }) {
  const [entry, name] = broken === 12 ? ["referee/referee.ts", "refereeSeed"] : ["run-seed.ts", "runSeed"];
  const path = resolve("functions", file);
  const parts = readFileSync(path, "utf8").split(from);
  expect(parts.length - 1, `${file} must hold this exactly once: ${from}`).toBe(1);
  const outfile = join(mkdtempSync(join(folder, "bundle-")), "run-seed.mjs");
  const mutate = (loaded) => (loaded.path === path ? { contents: parts.join(to), loader: "ts" } : undefined);
  await build({
    entryPoints: [`tools/fault-simulation/${entry}`],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    outfile,
    logLevel: "error",
    plugins: [{ name: "break-safeguard", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, mutate) }],
  });
  return (await import(pathToFileURL(outfile).href))[name];
}

it.each(SAFEGUARDS)("reports $broken without the safeguard that $safeguard", { timeout: 120_000 }, async (mutation) => {
  const runSeed = await simulationWith(mutation);
  const { broken, saying = /./, firstSeed = 1 } = mutation;
  let isCaught = false;
  for (let seed = firstSeed; seed < firstSeed + MAX_SEEDS && !isCaught; seed++) {
    isCaught = (await runSeed(seed)).findings.some((found) => found.broken === broken && saying.test(found.detail));
  }
  expect(isCaught).toBe(true);
});
