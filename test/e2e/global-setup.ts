import { startLocalStack } from "../../tools/local/stack.ts";

/** One deployment serves all end-to-end tests. They keep out of each other's way by using ids of their own. */
export default async function setup(project) {
  const stack = await startLocalStack({
    name: "test",
    unknownTickets: "reject",
    shell: { LOCALSTACK_ENDPOINT: process.env.LOCALSTACK_ENDPOINT },
  });
  project.provide("stack", stack.file);
  return stack.stop;
}
