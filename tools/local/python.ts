import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const LOCAL_FOLDER = resolve(".local");

const PYTHONS = ["python3", "python3.14", "python3.13", "python3.12", "python3.11", "python3.10", "python"];

function findPython(): string {
  const isRecent = (python: string): boolean =>
    spawnSync(python, ["-c", "import sys; sys.exit(sys.version_info < (3, 10))"]).status === 0;
  const python = PYTHONS.find(isRecent);
  if (python) return python;
  throw new Error(
    "The local emulator needs Python 3.10 or later, and none is on the PATH. " +
      "Install it with 'apt install python3 python3-venv' or 'brew install python'.",
  );
}

/** Installs a pinned package in a virtual environment of its own under .local, once, and returns its bin folder. */
export function installPythonTool(name: string, version: string, folder: string = LOCAL_FOLDER): string {
  const environment = join(folder, `venv-${name}`);
  const [bin, stamp] = [join(environment, "bin"), join(environment, "installed")];
  // A virtual environment holds absolute paths, so one that was moved or copied is made again.
  const wanted = `${version} ${environment}`;
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted && existsSync(join(bin, "python"))) return bin;

  const python = findPython();
  console.error(`Installing ${name} ${version}…`);
  rmSync(environment, { recursive: true, force: true });
  if (spawnSync(python, ["-m", "venv", environment]).status !== 0) {
    throw new Error(
      `${python} cannot make a virtual environment. Install its venv module: 'apt install python3-venv'.`,
    );
  }
  const pip = spawnSync(join(bin, "python"), ["-m", "pip", "install", "--quiet", `${name}==${version}`]);
  if (pip.status !== 0) throw new Error(`pip could not install ${name} ${version}:\n${pip.stderr}`);
  writeFileSync(stamp, wanted);
  return bin;
}
