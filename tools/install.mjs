// Runs before the other scripts, on whatever Node the machine has. It installs the packages, Node 24 among them.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`This needs Node.js 20 or later, and found ${process.versions.node}. See https://nodejs.org.`);
  process.exit(1);
}
if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  console.error("Installing the npm packages…");
  const { status } = spawnSync("npm", ["ci", "--include=dev"], { stdio: ["ignore", 2, 2] });
  process.exit(status ?? 1);
}
