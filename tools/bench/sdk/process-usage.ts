import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

export interface Usage {
  /** User and system time of all threads, so compilers and garbage collectors count. */
  cpuMicros: number;
  residentMb: number;
}

/** `/proc` counts in hundredths of a second, whatever the kernel's own tick. */
const TICK_MICROS: number = 10_000;

/** Read from outside the process, so that it means the same for Node and for the JVM. */
export function usageOf(pid: number): Usage {
  return process.platform === "linux" ? fromProc(pid) : fromPs(pid);
}

function fromProc(pid: number): Usage {
  const stat: string = readFileSync(`/proc/${pid}/stat`, "utf8");
  // The fields are counted from the end of the program's name, which may hold spaces.
  const [userTicks, systemTicks]: string[] = stat.slice(stat.lastIndexOf(")")).split(" ").slice(12);
  const peakKb: string | undefined = /^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
  return { cpuMicros: (Number(userTicks) + Number(systemTicks)) * TICK_MICROS, residentMb: Number(peakKb) / 1024 };
}

/** `ps` knows only the present resident size, which can be below the peak. */
function fromPs(pid: number): Usage {
  const row: string = execFileSync("ps", ["-o", "rss=", "-o", "time=", "-p", String(pid)], {
    encoding: "utf8",
    timeout: 5000,
  });
  const [residentKb, time = ""]: string[] = row.trim().split(/\s+/);
  const seconds: number = time.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  return { cpuMicros: seconds * 1e6, residentMb: Number(residentKb) / 1024 };
}
