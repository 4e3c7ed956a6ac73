/**
 * Where the command was typed. `npm run cli` moves to the package's root first. Other npm scripts pass INIT_CWD
 * on too, but their paths are meant from the folder they run in.
 */
export function workingFolder(env: NodeJS.ProcessEnv = process.env): string {
  return (env.npm_lifecycle_event === "cli" && env.INIT_CWD) || process.cwd();
}
