import type { Entity } from "keelson/client";
import type { FACES } from "../art/people.ts";

/** How a body is held. Lengths are in u, and heights count upwards. */
export interface Posture {
  /** The height of the hips. */
  hips: number;
  /** How far each foot is ahead of the hips, how far apart they are, and how high. */
  feet: [left: number, right: number, apart: number, height: number];
  /** How far each hand is ahead, how far apart they are, and how high above the hips. */
  hands: [left: number, right: number, apart: number, height: number];
  lean?: number;
  face?: keyof typeof FACES;
  lying?: boolean;
  /** In water up to the chin. */
  immersed?: boolean;
  /** Turned to the viewer, whichever way the entity faces. */
  frontal?: boolean;
}

const STANDING: Posture = { hips: 0.2, feet: [0, 0, 0.15, 0.04], hands: [0, 0, 0.36, 0.16] };

function seated(pose: string | undefined, time: number): Posture {
  const swing = Math.sin(time * 3) * 0.1;
  if (pose === "bed") return { ...STANDING, lying: true, frontal: true, face: "asleep" };
  if (pose === "floor")
    return { hips: -0.15, feet: [0.2, 0.26, -0.1, -0.12], hands: [0.1, 0.1, 0.42, 0.1], face: "asleep" };
  if (pose === "stool")
    return {
      hips: 0.08,
      feet: [0.3 + swing, 0.3 - swing, 0.13, -0.16],
      hands: [0.24, 0.24, 0.2, 0.1],
      lean: 0.12,
    };
  return { hips: -0.06, feet: [0.48, 0.54, 0.17, -0.08], hands: [0.16, 0.16, 0.38, 0.16], lean: -0.14 };
}

export function postureOf(entity: Entity, time: number, walking: boolean, airborne: boolean): Posture {
  const { occupying, pose } = entity.fields;
  const beat = (rate: number): number => Math.sin(time * rate);
  const afloat = { ...STANDING, immersed: true, hips: -0.55 + beat(2) * 0.03 };

  if (entity.hasTag("washed_ashore"))
    return { ...STANDING, lying: true, frontal: true, face: "alarmed", hands: [0, 0, 0.5, 0.5] };
  if (entity.hasTag("drowning"))
    return {
      ...afloat,
      hips: -0.62 + beat(7) * 0.1,
      hands: [beat(14) * 0.3, -beat(14) * 0.3, 0.5, 1.1],
      face: "alarmed",
      frontal: true,
    };
  if (airborne) return { hips: 0.2, feet: [0.22, -0.2, 0.15, 0.14], hands: [0, 0, 0.46, 0.55], lean: 0.12 };
  if (entity.hasTag("swimming"))
    return { ...afloat, hands: [0.4 + beat(6) * 0.25, 0.4 - beat(6) * 0.25, 0.35, 0.55] };
  if (occupying === "pool") return { ...afloat, hands: [0, 0, 0.4, 0.45], face: "asleep", frontal: true };
  if (occupying === "seat") return seated(pose, time);
  if (occupying === "wheel")
    return { ...STANDING, hips: 0.32, hands: [0, 0, 0.42, 0.1 + beat(2) * 0.03], frontal: true };
  if (occupying) {
    const pull = beat(entity.hasTag("heaving") ? 18 : 7);
    return {
      hips: 0.15,
      feet: [0.25, -0.2, 0.15, 0.04],
      hands: [0.42 + pull * 0.15, 0.42 - pull * 0.15, 0.1, 0.35],
      lean: -0.2 + pull * 0.1,
    };
  }
  if (entity.hasTag("rowing")) return { ...STANDING, hands: [0.4, 0.25, 0.14, 0.2], lean: beat(14) * 0.2 };
  if (!walking) return { ...STANDING, hips: 0.2 + beat(2) * 0.012 };
  const stride = beat(15) * 0.24;
  return {
    hips: 0.2 + Math.abs(stride) * 0.3,
    feet: [stride, -stride, 0.15, 0.06],
    hands: [-stride, stride, 0.36, 0.18],
    lean: 0.08,
  };
}
