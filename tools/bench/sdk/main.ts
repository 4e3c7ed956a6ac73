import { compareWithSdk } from "./compare.ts";

console.log(JSON.stringify(await compareWithSdk(), null, 2));
