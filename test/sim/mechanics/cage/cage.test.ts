import { cagedIn, definePrefab, harvest, loadWorld, Occupiable, Occupier, putInCage } from "keelson/sim";
import { expect, test } from "vitest";
import { boatAtRest } from "../../late-work.ts";
import { ASHORE, ashore, equip, field, listen, OK, on, refused, reloaded } from "../../scenes.ts";

function caged(options) {
  const scene = ashore("cage", {}, options);
  const bird = equip(scene.player, "bird");
  scene.world.act(scene.player, "cage", on(scene.thing));
  return { ...scene, cage: scene.thing, bird };
}

const tagsOf = (cage) => ["occupied", "bird_occupiable"].filter((tag) => cage.hasTag(tag));

test("a player cages a bird, and takes it out again", () => {
  const { world, cage, player, bird } = caged();
  expect([tagsOf(cage), field(cage, "caged"), bird.inLimbo]).toEqual([["occupied"], "bird", true]);
  expect(world.act(player, "cage", on(cage))).toEqual(refused("occupied"));
  expect(world.act(player, "harvest", on(cage))).toEqual(OK);
  expect([tagsOf(cage), bird.holder]).toEqual([["bird_occupiable"], player]);
  expect(world.act(player, "harvest", on(cage))).toEqual(refused("empty"));
  world.skipTime(1e6);
  world.step();
  expect(bird.removed).toBe(false);
});

test("the library refuses a creature of the wrong type, or one that cannot be caged", () => {
  const { world, thing } = ashore("cage", { type: "fish" });
  expect(putInCage(thing, world.spawn("bird", ASHORE))).toBe("unsuitable");
  expect(putInCage(thing, world.spawn("log", { ...ASHORE, properties: { tags: "fish" } }))).toBe(
    "unsuitable",
  );
});

test("only what can be carried is harvested", () => {
  const { world, thing, player } = ashore("cage", { type: "amphibious" });
  const otter = world.spawn("otter", ASHORE);
  otter.add(Occupier);
  putInCage(thing, otter);
  expect([harvest(thing), world.act(player, "harvest", on(thing))]).toEqual([
    undefined,
    refused("unsuitable"),
  ]);
  expect(cagedIn(thing)).toBe(otter);
});

test("the occupant is saved, and perishes in its time", () => {
  const scene = caged();
  scene.world.skipTime(1199);
  const [world, cage, bird] = reloaded(scene.world, scene.cage, scene.bird);
  const heard = listen(world);
  expect(cagedIn(cage)).toBe(bird);
  world.run({ seconds: 1 });
  expect([heard("perished").length, bird.removed, tagsOf(cage)]).toEqual([1, true, ["bird_occupiable"]]);
});

test("removing the occupant empties the cage", () => {
  const { world, cage, bird } = caged();
  world.remove(bird);
  expect([cagedIn(cage), tagsOf(cage)]).toEqual([undefined, ["bird_occupiable"]]);
});

test.each([
  ["the cage", (cage) => cage.world.remove(cage)],
  ["its ability", (cage) => cage.drop(Occupiable)],
])("removing %s frees the occupant", (_, lose) => {
  const { cage, bird } = caged();
  lose(cage);
  expect([bird.removed, bird.inLimbo, bird.position, tagsOf(cage)]).toEqual([false, false, ASHORE, []]);
});

test.each([
  [1200, 5, 3],
  [5, 10, 8],
  [null, 5, 5],
  [5, null, null],
])("a bird with %s s to live, edited to %s after 2 s in a cage, has %s s left", (before, after, left) => {
  const { world, thing: cage } = ashore("cage");
  const bird = world.spawn("bird", ASHORE);
  bird.edit(Occupier).perishSeconds = before;
  putInCage(cage, bird);
  world.run({ seconds: 2 });
  const [loaded, caged] = reloaded(world, bird);
  caged.edit(Occupier).perishSeconds = after;
  loaded.run({ seconds: (left ?? 20) - 0.2 });
  expect(caged.removed).toBe(false);
  loaded.run({ seconds: 0.4 });
  expect(caged.removed).toBe(left !== null);
});

test("a creature goes free when its cage is edited to hold a stranger", () => {
  const { world, fit, boat, late } = boatAtRest();
  const [cage, bird] = [fit("cage"), world.spawn("bird", ASHORE)];
  putInCage(cage, bird);
  late(() => (cage.edit(Occupiable).occupant = boat.id));
  expect([cagedIn(cage), bird.inLimbo]).toEqual([undefined, false]);
});

test("a cage whose bird is removed runs its hook first, and changes its tags after", () => {
  const seen = [];
  const hooks = [Occupiable.hooks({ onEmptied: (cage) => seen.push(cage.hasTag("occupied")) })];
  const coop = definePrefab({
    name: "coop",
    hooks,
    build: (it) => it.add(Occupiable, { type: "bird" }),
  });
  const { world, thing } = ashore("coop", {}, { plugins: [{ name: "coops", prefabs: [coop] }] });
  const bird = world.spawn("bird", ASHORE);
  putInCage(thing, bird);
  world.remove(bird);
  expect([seen, thing.hasTag("occupied")]).toEqual([[true], false]);
});

function fullCoop(hooks) {
  const build = (it) => it.add(Occupiable, { type: "bird" });
  const coop = { name: "coop", hooks: [Occupiable.hooks(hooks)], build };
  const options = { plugins: [{ name: "coops", prefabs: [coop] }] };
  const { world, thing: cage } = ashore("coop", {}, options);
  const bird = world.spawn("bird", ASHORE);
  putInCage(cage, bird);
  return { world, cage, bird, options };
}

test("loading a full cage does not run onOccupied again", () => {
  let runs = 0;
  const { world, cage, options } = fullCoop({ onOccupied: () => runs++ });
  const loaded = loadWorld(world.save(), options);
  loaded.step();
  expect([runs, tagsOf(loaded.entity(cage.id))]).toEqual([1, ["occupied"]]);
});

test.each([
  ["an edit", ({ cage }) => Object.assign(cage.edit(Occupiable), { occupant: null })],
  ["harvest", ({ cage }) => harvest(cage)],
  ["perishing", ({ bird }) => bird.emit("perished")],
  ["removal", ({ world, bird }) => world.remove(bird)],
])("onEmptied runs once when the occupant goes by %s", (_, empty) => {
  let runs = 0;
  const scene = fullCoop({ onEmptied: () => runs++ });
  empty(scene);
  scene.world.run({ ticks: 2 });
  expect([runs, scene.cage.held, tagsOf(scene.cage)]).toEqual([1, [], ["bird_occupiable"]]);
});

test("a cage that its hook fills again stays occupied", () => {
  const { world, cage, bird } = fullCoop({ onEmptied: (it) => putInCage(it, world.spawn("bird", ASHORE)) });
  world.remove(bird);
  world.step();
  expect([cage.held.length, tagsOf(cage)]).toEqual([1, ["occupied"]]);
});

test("a full cage that is made a cage anew does not take that for an edit", () => {
  let runs = 0;
  const { world, cage } = fullCoop({ onEmptied: () => runs++ });
  cage.add(Occupiable, { type: "bird" });
  world.step();
  expect([runs, tagsOf(cage)]).toEqual([0, ["bird_occupiable"]]);
});
