import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // End-to-end tests mostly wait, so they run beside the others even on a small machine.
    maxWorkers: 4,
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 } },
      { test: { name: "simulation", include: ["test/simulation/**/*.test.ts"], testTimeout: 280_000, hookTimeout: 280_000 } },
      {
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          globalSetup: "test/e2e/global-setup.ts",
          testTimeout: 200_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
