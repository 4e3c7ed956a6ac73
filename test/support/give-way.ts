import { constants, getPriority, setPriority } from "node:os";

setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
