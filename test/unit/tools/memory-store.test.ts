import { MemoryStore } from "../../../tools/testbed/memory-store.ts";
import { MemoryTimetable } from "../../../tools/testbed/memory-timetable.ts";
import { storeContract } from "../../support/store-contract.ts";

storeContract("memory", new MemoryStore(), new MemoryTimetable());
