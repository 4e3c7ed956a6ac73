#!/usr/bin/env node
import { Command, Option } from "commander";

// Each command loads its own code when it runs, so that none pays for the AWS SDK or the CDK unless it uses them.
const program = new Command("mts-settle").description("The command line of the MTS Settlement Gateway.");

const keys = program.command("keys").description("create, list and revoke API keys");
const keyCommand = (usage: string, description: string): Command =>
  keys
    .command(usage)
    .description(description)
    .option("--stack <name>", "a stack on AWS, reached with the shell's credentials (default: the local stack)")
    .option("--json", "print JSON");
keyCommand("create <name>", "make a key and print it, once")
  .addOption(new Option("--role <role>", "what it may do").choices(["read", "write"]).default("write"))
  .action(async (name, options) => (await import("../tools/cli/keys.ts")).create(name, options));
keyCommand("list", "list the keys").action(async (options) => (await import("../tools/cli/keys.ts")).list(options));
keyCommand("revoke <name>", "refuse a key from now on").action(async (name, options) =>
  (await import("../tools/cli/keys.ts")).revoke(name, options),
);

program
  .command("demo")
  .description("deploy the stack to a local emulator and walk through the main job")
  .action(async () => (await import("../tools/demo/demo.ts")).demo());
program
  .command("start")
  .description("deploy the stack to a local emulator and keep it up until Ctrl-C")
  .action(async () => (await import("../tools/local/start.ts")).start());

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
