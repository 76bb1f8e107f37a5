import { describe } from "vitest";
import { chainSuite } from "./chain-suite.ts";
import { sqliteSite } from "./harness.ts";

describe("chains of changes", () => chainSuite(sqliteSite));
