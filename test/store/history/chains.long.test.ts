import { describe } from "vitest";
import { sqliteSite } from "../harness.ts";
import { chainSuite } from "./chain-suite.ts";

describe("chains of changes", () => chainSuite(sqliteSite));
