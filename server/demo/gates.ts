import type { MapObject, Point } from "../index.ts";

/** Room for a galleon, and for a poor helmsman. */
const RADIUS_U = 7;

/** In sight of the quay, clear of the course of a boat that only opens its sail, and nearer than any seed's rocks. */
const IN_HARBOUR = { x: 43, z: -41, name: "To Frost Sound" };

/** South-west of the camp, so that a ship that holds its course out of the harbour makes for the camp. */
const IN_SOUND = { x: -36, z: 36, name: "Back to the harbour" };

type End = Point & { name: string };

const gate = ({ x, z, name }: End, to: string, other: End): MapObject => ({
  prefab: "gate",
  x,
  z,
  properties: { name, radius: RADIUS_U, to, at: other.name },
});

export const gateToSound = (sound: string): MapObject => gate(IN_HARBOUR, sound, IN_SOUND);

export const gateToHarbour = (harbour: string): MapObject => gate(IN_SOUND, harbour, IN_HARBOUR);
