import pLimit from "p-limit";
import { Stop } from "../exit.ts";
import type { Exchange, Line } from "./line.ts";
import { QUESTIONS, type Question } from "./questions.ts";
import type { Account, TestTicket } from "./test-ticket.ts";
import { type Answer, type Laboratory, PlacementRefused, Trial, Unanswered } from "./trial.ts";

/** Enough that a silent MTS is not waited for in turn, and few enough that an acknowledgement is never late. */
const TRIALS_AT_ONCE = 6;

const EXTERNAL_CONTENT_OFF = -213;

export interface Finding extends Pick<Question, "id" | "question" | "assumed" | "otherwise">, Answer {
  /** True only if MTS was seen to do what we assume. */
  agrees: boolean;
  evidence: Exchange[];
}

export interface Inquiry {
  questions: Finding[];
  /** Tickets that MTS would not let us close. It books them as lost in 30 days. */
  leftOpen: string[];
}

export interface Run {
  /** In every id, so that no run meets another's tickets. */
  id: string;
  /** The first of the run's made-up match numbers. */
  firstMatch: number;
}

/** Puts every question. If the first ticket cannot be placed, it sends nothing more. */
export async function inquire(line: Line, account: Account, run: Run): Promise<Inquiry> {
  let match = run.firstMatch;
  const laboratory: Laboratory = { line, account, newMatch: () => match++ };
  const turn = pLimit(TRIALS_AT_ONCE);
  const leftOpen: string[] = [];
  const findings: Promise<Finding>[] = [];

  for (const [index, question] of QUESTIONS.entries()) {
    const trial = new Trial(laboratory, `probe-${run.id}-${index + 1}`);
    const place = (): Promise<TestTicket> => trial.place(question.shape ?? {});
    const first = index === 0 ? await place().catch((error: unknown) => stop(error, account)) : undefined;
    findings.push(
      turn(async () => {
        const answer = await answerOf(async () => question.put(trial, first ?? (await place())));
        if (!(await trial.close())) leftOpen.push(trial.id);
        return findingOf(question, answer, trial.evidence);
      }),
    );
  }
  return { questions: await Promise.all(findings), leftOpen };
}

async function answerOf(put: () => Promise<Answer>): Promise<Answer> {
  try {
    return await put();
  } catch (error) {
    if (error instanceof Unanswered) return { observed: "unanswered", detail: error.message };
    throw error;
  }
}

function findingOf({ id, question, assumed, otherwise }: Question, answer: Answer, evidence: Exchange[]): Finding {
  const { observed, detail } = answer;
  return { id, question, assumed, observed, agrees: observed === assumed, detail, otherwise, evidence };
}

function stop(error: unknown, { operatorId, limitId, currency }: Account): never {
  if (!(error instanceof Unanswered)) throw error;
  const stopped = `No question could be put. ${error.message}`;
  if (!(error instanceof PlacementRefused)) {
    throw new Stop("unavailable", `${stopped} Run it again, or ask Sportradar whether integration is up.`);
  }
  const account = `operator ${operatorId} with limit id ${limitId}`;
  const request =
    error.reply.code === EXTERNAL_CONTENT_OFF
      ? `to enable external content for ${account}`
      : `whether ${account} may place external content in ${currency}, without manual review`;
  throw new Stop("refused", `${stopped} Ask Sportradar ${request}, on the integration environment.`);
}
