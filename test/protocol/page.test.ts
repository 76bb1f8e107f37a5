import { Decoder } from "@colyseus/schema";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import { seeded } from "../../loadtest/random.ts";
import { HEADER_BYTES } from "../../server/host/replication/replicator.ts";
import { NO_TRANSPORT } from "../../server/host/session.ts";
import { readWireOptions } from "../../server/room/auth/identity.ts";
import { CLOSE_CODES, JOIN_REFUSALS } from "../../shared/protocol.ts";
import { EntityState, MoveInput, WorldState } from "../../shared/schema.ts";
import { readPage } from "../support/manual.ts";
import { BareState, documentedClasses } from "./bare-state.ts";
import { scaleDeck, scaleRotation } from "./formulas.ts";
import { Reader } from "./values.ts";

const page = readPage("docs/protocol.md");

test("the manual's tables give every field of the schema, with its index and its type on the wire", () => {
  const inWords = (type) => type.quantized?.wire ?? (type.map ? `map of ${type.map.name ?? type.map}` : type);
  const classes = [WorldState, EntityState, MoveInput].map((each) => [
    each.name,
    Object.values(each[Symbol.metadata]).flatMap(({ name, type }) => (name ? [[name, inWords(type)]] : [])),
  ]);
  expect(documentedClasses()).toEqual(Object.fromEntries(classes));
});

test("the manual's tables give exactly the codes of refusals and closes", () => {
  const rows = [...page.matchAll(/^\| (\d{3,4}) \| `(\w+)` \|/gm)].map(([, code, name]) => [
    name,
    Number(code),
  ]);
  expect(Object.fromEntries(rows)).toEqual({ ...JOIN_REFUSALS, ...CLOSE_CODES });
});

test("the manual has a row for every option that changes the wire", () => {
  const pages = page + readPage("docs/reference/wire-options.md");
  for (const option of Object.keys(readWireOptions({})))
    expect(pages).toMatch(new RegExp(`^\\| \\[?\`${option}\\b`, "m"));
});

test("the manual's decoding rules give what Colyseus's decoder does, while entities and entries come and go", async () => {
  const server = new TestServer();
  const { world, host } = server;
  const [bare, stock] = [new BareState(), new Decoder(new WorldState())];
  const toJson = (value) =>
    JSON.parse(JSON.stringify(value, (_, part) => (part instanceof Map ? Object.fromEntries(part) : part)));
  let patches = 0;
  const receive = (message: Buffer) => {
    bare.apply(new Reader(message.subarray(HEADER_BYTES)));
    stock.decode(message, { offset: HEADER_BYTES });
    const decoded = toJson(bare.root);
    for (const entity of Object.values(decoded.entities)) {
      const [deckX, deckZ] = [entity.deckX, entity.deckZ].map((steps) => expect.closeTo(scaleDeck(steps), 9));
      Object.assign(entity, { deckX, deckZ, rotation: expect.closeTo(scaleRotation(entity.rotation), 9) });
    }
    expect(stock.state.toJSON()).toEqual(decoded);
    patches++;
  };
  const identity = { key: "user:ada", name: "Ada", token: "" };
  const session = host.connect(identity, { ...NO_TRANSPORT, sendPatch: receive }, () => {});
  await server.run({ seconds: 0.2 });
  receive(host.wholeState(session));

  const random = seeded(1);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const spot = () => ({ x: pick([24, 26, 33, 500]) + random(), z: 8 * random(), rotation: 6 * random() });
  server.beforeTick = () => {
    for (let changes = 0; changes < 4; changes++) {
      const entity = pick([...world.entities.values()].filter((each) => each !== session.player));
      const roll = random();
      if (!entity || roll < 0.08) world.spawn(pick(["boat", "chair", "mast", "anchor"]), spot());
      else if (roll < 0.16) world.remove(entity);
      else if (roll < 0.25) entity.teleport(spot());
      else if (roll < 0.7) entity.setTag(pick(["red", "green"]), random() < 0.5);
      else entity.name = pick([undefined, "Île", "⚓".repeat(20)]);
    }
  };
  await server.run({ seconds: 10 });
  expect(patches).toBeGreaterThan(140);
});
