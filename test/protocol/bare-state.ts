import { readPage } from "../support/manual.ts";
import { advance, poseInWorld, scaleDeck, scaleRotation } from "./formulas.ts";
import type { Reader } from "./values.ts";

/** Each class's fields in the order of their indexes, as a name and a type. */
export type Classes = Record<string, [name: string, type: string][]>;

/** The classes as the manual's tables give them. */
export function documentedClasses() {
  const classes: Classes = {};
  const manual = readPage("docs/protocol.md") + readPage("docs/reference/wire-options.md");
  for (const [table, owner] of manual.matchAll(/^\| Index \| `(\w+)`.*\n(?:\|.*\n)+/gm)) {
    classes[owner!] ??= [];
    for (const [, index, name, type] of table.matchAll(/^\| (\d+) \| `(\w+)` \| ([\w ]+) \|/gm))
      classes[owner!]![Number(index)] = [name!, type!];
  }
  return classes;
}

/** The state, decoded as docs/protocol.md describes. */
export class BareState {
  readonly root;
  readonly #classes: Classes;
  readonly #refs = new Map();

  constructor(classes = documentedClasses()) {
    this.#classes = classes;
    this.root = this.#create(0, "WorldState");
  }

  apply(changes: Reader) {
    let current = this.#refs.get(0);
    while (!changes.done) {
      const byte = changes.read("uint8");
      if (byte === 255) current = this.#refs.get(changes.read("number"));
      else if (current.keys) this.#changeMap(current, byte, changes);
      else {
        const [name, type] = this.#classes[current.type]![byte & 63]!;
        current.value[name] = this.#value(type, changes);
      }
    }
  }

  /** Every entity's pose in the world, by id. */
  poses() {
    const { entities, tick } = this.root;
    const scaled = (entity) => {
      const [deckX, deckZ] = [entity.deckX, entity.deckZ].map(scaleDeck);
      return advance({ ...entity, deckX, deckZ, rotation: scaleRotation(entity.rotation) }, entity, tick);
    };
    return posesOf(entities, scaled);
  }

  #changeMap({ value: map, keys, type }, operation: number, changes: Reader) {
    if (operation === 10) return map.clear();
    const index = changes.read("number");
    if (operation === 64) {
      map.delete(keys.get(index));
      return keys.delete(index);
    }
    if (operation >= 128) keys.set(index, changes.read("string"));
    map.set(keys.get(index), this.#value(type, changes));
  }

  #value(type: string, changes: Reader) {
    const isStructure = type.startsWith("map of ") || type in this.#classes;
    return isStructure ? this.#create(changes.read("number"), type) : changes.read(type);
  }

  #create(ref: number, type: string) {
    const [, ofEntries] = type.split("map of ");
    const structure = ofEntries
      ? { value: new Map(), keys: new Map(), type: ofEntries }
      : { value: {}, type };
    this.#refs.set(ref, structure);
    return structure.value;
  }
}

/** `[x, z, rotation]` in the world for each entity of a map. `local` gives an entity's scaled pose in its own frame. */
export const posesOf = (entities, local) =>
  Object.fromEntries(
    [...entities].map(([id, entity]) => {
      const platform = entity.platform ? local(entities.get(String(entity.platform))) : undefined;
      const { x, z, rotation } = poseInWorld(local(entity), platform);
      return [id, [x, z, rotation]];
    }),
  );
