import { expect } from "vitest";
import { readPage } from "../support/manual.ts";
import { readFrame } from "./bare-client.ts";
import { BareState, type Classes } from "./bare-state.ts";

/** The recordings in docs/protocol/, with their join options and the errors that the manual allows, in u and radians. */
export const RECORDINGS = [
  { file: "docs/protocol/plain.jsonl", options: {}, distance: 0.002, angle: 0.0002 },
  {
    file: "docs/protocol/steady-motion.jsonl",
    options: { steadyMotion: true },
    distance: 0.01,
    angle: 0.005,
  },
];
type Recording = (typeof RECORDINGS)[number];

export const serverFramesOf = ({ file }: Recording) =>
  readPage(file)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .filter(({ from }) => from === "server")
    .map((frame) => ({ ...frame, bytes: Buffer.from(frame.hex, "hex") }));

export function expectPoses(poses, truth, { distance, angle }: Recording) {
  expect(Object.keys(poses)).toEqual(Object.keys(truth));
  for (const [id, [x, z, rotation]] of Object.entries(truth)) {
    const turn = poses[id][2] - rotation;
    expect(Math.hypot(poses[id][0] - x, poses[id][1] - z)).toBeLessThan(distance);
    expect(Math.abs(Math.atan2(Math.sin(turn), Math.cos(turn)))).toBeLessThan(angle);
  }
}

/** Decodes a recording with the given classes, and checks each frame against what is written beside it. */
export function expectToDecode(recording: Recording, classes: Classes) {
  const state = new BareState(classes);
  for (const { bytes, tick, poses, message } of serverFramesOf(recording)) {
    const read = readFrame(bytes, state);
    expect([read.tick, read.message]).toEqual([tick, message]);
    if (poses) expectPoses(read.poses, poses, recording);
  }
  expect(state.root.entities.get(String(state.root.me)).texts.get("name")).toBe("Ada");
}
