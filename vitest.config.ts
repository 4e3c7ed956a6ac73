import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { chosenEmulator } from "./tools/local/emulators.ts";

// The tests start a few hundred processes, which would each compile the same modules.
process.env.NODE_COMPILE_CACHE ??= resolve("node_modules/.cache/node");

const project = (name: string, more: object = {}) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    testTimeout: 200_000,
    hookTimeout: 200_000,
    // Node runs TypeScript itself, and faster than through Vite.
    experimental: { viteModuleRunner: false },
    ...more,
  },
});

/** They run on a fake clock, so they can share their modules. */
const IN_PROCESS = {
  isolate: false,
  setupFiles: "test/support/in-process.ts",
  // Room for what a test allocates, so that little of it outlives a collection.
  execArgv: ["--max-semi-space-size=64"],
};

/** End-to-end tests mostly wait, but with many more of them than cores the emulated functions miss their timeouts. */
const FIRST_ROUND = { maxWorkers: Math.min(6, availableParallelism() + 1) };

/** One end-to-end file has the stack to itself. Beside it, a worker more than the cores would only repeat warming up. */
const SECOND_ROUND = { sequence: { groupOrder: 1 }, maxWorkers: availableParallelism() + 1 };

/** LocalStack serves few requests a second, so its tests take turns, after all the others. */
const inTurn = (groupOrder: number) => ({
  sequence: { groupOrder },
  maxWorkers: 1,
  maxConcurrency: 2,
  hookTimeout: 400_000,
});
const isOnLocalStack = chosenEmulator(process.env) === "localstack";

export default defineConfig({
  test: {
    tags: [{ name: "slow", description: "Left out of npm run test:unit" }],
    projects: [
      project("e2e", { ...(isOnLocalStack ? inTurn(2) : FIRST_ROUND), globalSetup: "test/e2e/global-setup.ts" }),
      project("stack", FIRST_ROUND),
      project("e2e-alone", isOnLocalStack ? inTurn(3) : SECOND_ROUND),
      project("upgrade", { ...inTurn(4), testTimeout: 900_000 }),
      project("fault-simulation", { ...SECOND_ROUND, ...IN_PROCESS }),
      project("unit", { ...SECOND_ROUND, ...IN_PROCESS }),
      project("auditor", FIRST_ROUND),
      project("console", FIRST_ROUND),
      project("package", { ...FIRST_ROUND, testTimeout: 600_000, hookTimeout: 600_000 }),
    ],
  },
});
