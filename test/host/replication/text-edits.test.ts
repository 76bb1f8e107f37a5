import { defineComponent, definePlugin, fieldsOf, give, setShape, toWorld, z } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { SimulatedLink } from "../../../server/testing/link.ts";
import { applyTextEdit, textEditOf } from "../../../shared/text-edit.ts";
import { BAD_LINK, NO_LAG, startNet } from "../../netsim/net.ts";
import { RAFTS, squareAt } from "../../shared/shape/rafts.ts";

const FAR = { x: 1000, z: 1000 };

const Book = defineComponent({
  name: "book",
  data: z.object({
    page: z.unknown().optional(),
    title: z.string().optional(),
    notes: z.unknown().optional(),
  }),
  fields: { page: (data) => data.page, title: (data) => data.title, notes: (data) => data.notes } as never,
});
const books = definePlugin({ name: "books", components: [Book], privateFields: ["notes"] as never });

const upTo = (random, count) => Math.floor(random.between(0, count));
const someOf = (random, letters, count) =>
  Array.from({ length: count }, () => letters[upTo(random, letters.length)]);

/** Removes, inserts or moves a few short runs of a list. */
function alter(random, list, letters, changes) {
  const altered = [...list];
  for (let change = 0; change < changes; change++) {
    const cut = altered.splice(upTo(random, altered.length), upTo(random, 20));
    const added = [[], cut, someOf(random, letters, upTo(random, 20))][upTo(random, 3)];
    altered.splice(upTo(random, altered.length + 1), 0, ...added);
  }
  return altered;
}

test.each([
  ["prose", [...'abcdefgh \n"\\']],
  ["a grid that is mostly zeros", [...Array(60).fill("0,"), "1,"]],
  ["characters of two code units", [..."😀😁🙂🜁é"]],
])("an edit of %s makes the new text, splits no character, and is as long as the change", (_, letters) => {
  const random = new Random(1);
  for (let round = 0; round < 100; round++) {
    const changes = 1 + (round % 8);
    const list = someOf(random, letters, 6000);
    const [before, after] = [list.join(""), alter(random, list, letters, changes).join("")];
    const edit = textEditOf(7, "page", before, after);
    const texts = new Map([["page", before]]);
    applyTextEdit({ texts }, edit);
    expect(texts.get("page") === after).toBe(true);
    expect(edit).not.toMatch(/\\ud/);
    expect(edit.length).toBeLessThan(30 + 170 * changes);
  }
});

test("a text that is short, all new or not well formed has no edit", () => {
  const random = new Random(2);
  const [one, other] = [0, 1].map(() => someOf(random, [..."abcdefgh"], 3000).join(""));
  expect(textEditOf(0, "page", one, `${one}!`)).toBe('[0,"page",[0,3000],"!"]');
  expect(textEditOf(0, "page", one, one.slice(0, 100))).toBeUndefined();
  expect(textEditOf(0, "page", one, other)).toBeUndefined();
  expect(textEditOf(0, "page", `\ud83d${one}`, one)).toBeUndefined();
});

test.each(Object.keys(RAFTS))(
  "15 edits a second of a %s raft cost a bystander under 4 kB/s",
  async (kind) => {
    const net = startNet();
    const cells = RAFTS[kind](500);
    const raft = net.world.spawn("plank_raft", FAR);
    setShape(raft, cells.map(squareAt));
    const [builder, bystander] = [await net.join("builder"), await net.join("bystander")];
    give(builder.body, net.world.spawn("hammer", builder.body.position));
    bystander.body.teleport(toWorld(raft, cells[0]));
    await net.pass(500);
    const { bytes } = bystander.transport();
    let edits = 0;
    for (let at = cells.length - 1; edits < 30; at--) {
      const cell = cells[at];
      const beside = cells.find((other) => Math.hypot(other.x - cell.x, other.z - cell.z) === 2);
      builder.body.teleport(toWorld(raft, beside));
      const point = toWorld(raft, cell);
      if (!(await net.wait(builder.game.act("hammer", { target: raft.id, ...point }))).ok) continue;
      expect(await net.wait(builder.game.act("place", { item: "plank_kit", ...point }))).toEqual({
        ok: true,
      });
      edits += 2;
    }
    expect((15 * (bystander.transport().bytes - bytes)) / edits).toBeLessThan(4000);
    await net.pass(200);
    expect(bystander.game.entities.get(raft.id).outline).toEqual(raft.geometry.outline);
  },
);

test("every client has the server's texts, whatever it asked for, and however it came and went", async () => {
  const net = startNet({ plugins: [books] });
  const random = new Random(3);
  const letters = [..."abc😀 "];
  const [author, reader] = [await net.join("author", BAD_LINK), await net.join("reader")];
  const desk = net.world.spawn("chair", author.body.position);
  const written = [author.body, desk].map((entity) => {
    entity.add(Book);
    return { entity, page: someOf(random, letters, 2000), notes: someOf(random, letters, 2000) };
  });
  net.hooks.beforeTick = () => {
    for (const each of written) {
      each.page = alter(random, each.page, letters, upTo(random, 3));
      each.notes = alter(random, each.notes, letters, upTo(random, 2));
      // Now and then a field is gone, short, a number or JSON.
      const formOf = (list) => [undefined, "a", 5, list][upTo(random, 40)] ?? list.join("");
      const values = {
        page: formOf(each.page),
        notes: formOf(each.notes),
        title: `tick ${net.world.tick >> 2}`,
      };
      Object.assign(each.entity.edit(Book), values);
      if (upTo(random, 40) === 0) each.entity.edit(Book).page = undefined;
    }
  };
  const links = [];
  const home = reader.body.position;
  const upsets = [
    () => reader.body.teleport(FAR),
    () => reader.body.teleport(home),
    () => author.transport().cut(),
    () => desk.teleport(FAR),
    () => desk.teleport(home),
    () => reader.transport().cut(),
  ];
  for (let round = 0; round < 24; round++) {
    if (round % 6 === 1) {
      const wants = { steadyMotion: links.length % 2 === 0, textEdits: links.length < 2 };
      const link = new SimulatedLink(net.host, NO_LAG, net.clock);
      links.push(await net.wait(link.join({ key: `stock ${round}`, name: "", token: "" }, wants)));
    }
    upsets[round % 6]();
    await net.pass(300);
    await net.until(() => [author, reader].every(({ game }) => game.connection === "connected"));
    const thaw = await net.freeze();
    const { notes, ...open } = Object.fromEntries(fieldsOf(author.body));
    expect(author.game.me.fields).toEqual({ notes, ...open });
    expect(reader.game.entities.get(author.body.id)?.fields.page).toEqual(
      round % 6 === 0 ? undefined : open.page,
    );
    for (const { state } of links) {
      expect(state.entities.has(String(desk.id))).toBe(round % 6 !== 3);
      for (const [id, { texts }] of state.entities)
        expect(texts.toJSON()).toEqual(net.state.entities.get(id).texts.toJSON());
    }
    thaw();
  }
  const edited = links.map(({ state }) => state.entities.get(String(author.body.id)).textEdit !== undefined);
  expect(edited).toEqual([true, true, false, false]);
});

test("a small change of a long private field costs its player few bytes", async () => {
  const net = startNet({ plugins: [books] });
  const { game, body, transport } = await net.join("author");
  const notes = Array.from({ length: 1000 }, (_, at) => ({ at }));
  body.add(Book, { notes });
  await net.pass(200);
  const before = transport().bytes;
  body.edit(Book).notes[500] = "torn out";
  await net.pass(200);
  expect(transport().bytes - before).toBeLessThan(120);
  expect(game.me.fields.notes).toEqual(notes.with(500, "torn out"));
});
