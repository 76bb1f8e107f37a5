import { builtInMap, type WorldMap } from "../index.ts";
import { gateToSound } from "./gates.ts";

/** All of `archipelago`, and a gate to the world `sound` if there is one. */
export function harbour(seed: number, sound: string | undefined): WorldMap {
  const map = builtInMap("archipelago", seed);
  return sound === undefined ? map : { ...map, objects: [...map.objects, gateToSound(sound)] };
}
