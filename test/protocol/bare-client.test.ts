import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Decoder } from "@colyseus/schema";
import { defineAction, definePlugin, pushBoat, Spin, TAU, worldPose, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import WebSocket from "ws";
import { handshakeFor } from "../../server/room/clients/handshake.ts";
import { WorldState } from "../../shared/schema.ts";
import { readPage } from "../support/manual.ts";
import { startServer, until } from "../support/server.ts";
import { joinBare, readFrame } from "./bare-client.ts";
import { BareState, documentedClasses, posesOf } from "./bare-state.ts";
import { advance } from "./formulas.ts";
import { expectPoses, expectToDecode, RECORDINGS, serverFramesOf } from "./recordings.ts";

// With RECORD_STREAMS=1, the live test writes the recordings in docs/protocol/ again.

const rounded = (value: number) => Number(value.toFixed(5));

/** A boat with a chair beside the island, and actions that set the scene. `truth` gets every tick's poses. */
function scene(truth: Map<number, object>) {
  let chairId;
  const action = (name, run) =>
    defineAction({ name, args: z.object({}), run: ({ actor }) => void run(actor) });
  return definePlugin({
    name: "scene",
    opened(world) {
      world.spawn("boat", { x: 24.5, z: 0, rotation: 5.9 });
      chairId = world.spawn("chair", { x: 24.5, z: 0, rotation: 2 }).id;
    },
    actions: [
      action("go_ashore", (actor) => actor.teleport({ x: 18, z: 0.5 })),
      action("cast_off", (actor) => {
        const { platform: boat, world } = actor;
        // A late patch lets the player walk further, so it is put within reach of the chair.
        actor.teleport({ x: boat.x - 1.5, z: boat.z + 0.5 });
        pushBoat(boat, { x: 2, z: 1 });
        boat.add(Spin, { radiansPerSecond: 0.8 });
        world.spawn("chair", { x: boat.x + 1, z: boat.z - 2 });
      }),
      action("clear_seat", ({ world }) => world.remove(world.entity(chairId))),
    ],
    tick: {
      aftermath(world) {
        const inWorld = [...world.entities].filter(([, entity]) => !entity.inLimbo);
        const poses = inWorld.map(([id, entity]) => {
          const { x, z, rotation } = worldPose(entity);
          return [id, [x, z, (rotation + TAU) % TAU].map(rounded)];
        });
        truth.set(world.tick, Object.fromEntries(poses));
      },
    },
  });
}

describe.each(RECORDINGS)("$file", (recording) => {
  test("a client written from the manual plays that visit live, and sees what the server has", async () => {
    const truth = new Map();
    const { url } = await startServer({ plugins: [scene(truth)], authenticate: () => ({ id: "ada" }) });
    const client = await joinBare(url, { name: "Ada", ...recording.options });
    const { state, frames } = client;
    const me = await until(() => state.entities?.get(String(state.me)));
    const chair = [...state.entities.values()].find(({ prefab }) => prefab === "chair");
    const answerTo = (id) => until(() => frames.find((frame) => (frame.id ?? frame.message?.id) === id));
    /** Holds a direction until the state shows `isDone`, and then stops. */
    const walk = async (x, z, isDone) => {
      const resend = setInterval(() => client.walk(x, z), 500);
      client.walk(x, z);
      await until(isDone).finally(() => clearInterval(resend));
      client.walk(0, 0);
    };

    client.request(1, { action: "go_ashore" });
    expect(await answerTo(1)).toMatchObject({ code: 22, status: 0, message: { ok: true } });
    await walk(1, 0, () => me.platform === chair.platform && !me.tags.has("hopping"));
    client.request(2, { action: "cast_off" });
    await answerTo(2);
    client.message({ id: 3, action: "sit", args: { target: chair.id } });
    expect(await answerTo(3)).toMatchObject({ name: "answer", message: { id: 3, ok: true } });
    expect(me.numbers.get("host")).toBe(chair.id);
    const satAt = state.tick;
    await until(() => state.tick >= satAt + 30 && !me.tags.has("leaping"));
    client.request(4, { action: "clear_seat" });
    expect((await answerTo(4)).message).toEqual({ ok: true });
    expect([state.entities.has(String(chair.id)), me.numbers.has("host")]).toEqual([false, false]);
    await until(() => !me.tags.has("leaping"));
    client.ping();
    client.request(5, { action: "go_ashore" });
    await answerTo(5);
    expect(me.platform).toBe(0);
    client.leave();
    expect(await client.closed).toBe(4000);

    const states = frames.filter(({ poses }) => poses);
    for (const { tick, poses } of states) expectPoses(poses, truth.get(tick), recording);
    const inputs = frames.filter(({ from, hex }) => from === "client" && hex.startsWith("13"));
    expect(readPage("docs/protocol.md")).toContain(inputs[0].hex.match(/../g).join(" "));
    expect(states.findLast(({ applied }) => applied).applied).toBe(inputs.length);
    expect(frames.some(({ code }) => code === 18)).toBe(true);
    expect(frames.flatMap(({ name, message }) => (name === "events" ? message : []))).toContainEqual([
      "done_embark_movement",
      me.id,
    ]);
    const lines = frames.map(({ from, hex, tick, message }) => ({
      from,
      hex,
      tick,
      poses: truth.get(tick),
      message,
    }));
    if (process.env.RECORD_STREAMS)
      writeFileSync(recording.file, lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  });

  test("the manual's tables and formulas give the recorded poses", () => {
    expectToDecode(recording, documentedClasses());
  });

  test("the recording has the server's handshake, and Colyseus's decoder gives the recorded poses", () => {
    const [join, ...frames] = serverFramesOf(recording);
    expect(join.bytes.includes(Buffer.from(handshakeFor(recording.options)))).toBe(true);
    const state = new WorldState();
    const decoder = new Decoder(state);
    const states = frames.filter(({ poses }) => poses);
    expect(states.length).toBeGreaterThan(20);
    for (const { bytes, poses } of states) {
      decoder.decode(bytes, { offset: bytes[0] & 0x80 ? 9 : 1 });
      const decoded = posesOf(state.entities, (entity) => advance(entity, entity, state.tick));
      expectPoses(decoded, poses, recording);
    }
  });
});

test("a refused join has its code as the HTTP status, and its name first in the message", async () => {
  const { url } = await startServer();
  await expect(joinBare(url, { portableSchema: "yes" })).rejects.toThrow(
    "400 bad_options: portableSchema must be true or false",
  );
});

test("a socket with no reserved seat gets an error frame, and is closed", async () => {
  const { url } = await startServer();
  const socket = new WebSocket(`${url.replace("http", "ws")}/process/room?sessionId=nobody`);
  const [[bytes]] = await Promise.all([once(socket, "message"), once(socket, "close")]);
  expect(readFrame(bytes, new BareState())).toEqual({ code: 11, error: [524, "seat reservation expired."] });
});
