import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { checkCase, checkFolder, OWN_TRACES, readTraces } from "./check.ts";

const files = readTraces(OWN_TRACES);
const suite = (name) => structuredClone(files.find((file) => file.suite === name));

function folderOf(...traces) {
  const folder = mkdtempSync(join(tmpdir(), "keelson-traces-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const trace of traces) writeFileSync(join(folder, `${trace.suite}.json`), JSON.stringify(trace));
  return folder;
}

describe.each(files)("$suite", (file) => {
  test.each(file.cases)("$name", (each) => expect(checkCase(file, each)).toBeUndefined());
});

test("all 149 cases are there", () => {
  expect(files.flatMap((file) => file.cases)).toHaveLength(149);
});

describe("the driver", () => {
  test.each([
    ["boat_motion", "a speed", ({ samples }) => (samples[2][1] += 0.011), /speed_u_per_s at 2 s/],
    ["boat_motion", "an angle", ({ samples }) => (samples[2][3] += 359.8), /rudder_deg/],
    ["boat_motion", "a position", ({ samples }) => (samples[2][4] += 0.06), /x_u/],
    ["anchor", "a tick", ({ log }) => (log[2][0] += 2), /log\.2/],
    ["anchor", "an order", ({ log }) => log.reverse(), /log\.0/],
    ["anchor", "a missing event", ({ log }) => log.pop(), /log\.5/],
    ["anchor", "a state", ({ samples }) => samples[0][4].pop(), /tags at 0.2 s/],
    ["anchor", "an answer", (expected) => (expected.lower_accepted = [[0, false]]), /lower_accepted/],
    ["winch_claw", "a line", ({ samples }) => (samples[0][1] += 0.11), /line_length/],
    ["hull_timeline", "a missing leak", ({ samples }) => (samples[0][3] = {}), /sector6/],
    ["hull_collision", "a loss", ({ hits }) => (hits[0].health_loss = 0.002), /health_loss/],
    ["sittable", "a result", ({ steps }) => (steps[3].result = false), /steps\.3\.result/],
    ["embark_position", "a point", ({ xz }) => (xz[0] += 0.002), /xz\.0/],
  ])("misses in %s when %s is wrong", (name, _, spoil, message) => {
    const file = suite(name);
    spoil(file.cases[0].expected);
    expect(checkCase(file, file.cases[0])).toMatch(message);
  });

  test("fails an unknown step, even one after the end of a timeline", () => {
    const [seat, anchor] = [suite("sittable"), suite("anchor")];
    seat.cases[0].given.steps[1].do = "juggle";
    anchor.cases[0].given.actions.push({ tick: 9999, do: "toString" });
    expect(checkCase(seat, seat.cases[0])).toBe('unknown step "juggle"');
    expect(checkCase(anchor, anchor.cases[0])).toBe('unknown step "toString"');
  });

  test("fails an unknown suite, an empty suite and an empty folder", () => {
    const unknown = checkFolder(folderOf({ ...suite("sittable"), suite: "kraken" }));
    expect(unknown).toMatchObject({ ok: false, lines: expect.arrayContaining(["0 of 6 cases pass"]) });
    expect(checkFolder(folderOf(suite("sittable"), { suite: "anchor", cases: [] })).ok).toBe(false);
    expect(checkFolder(folderOf()).ok).toBe(false);
  });

  test("the command reads TRACES_DIR, names each miss and exits with 1", () => {
    const file = suite("disembark_position");
    file.cases[1].expected.distance_u = 3;
    const main = fileURLToPath(new URL("main.ts", import.meta.url));
    const env = { ...process.env, TRACES_DIR: folderOf(file) };
    const { status, stdout } = spawnSync(process.execPath, ["--import", "tsx", main], {
      env,
      encoding: "utf8",
    });
    expect(stdout.trim().split("\n")).toEqual([
      "MISS disembark_position / far target, land at 4: expected.distance_u: expected 3, got 10",
      "3 of 4 cases pass",
    ]);
    expect(status).toBe(1);
  });
});
