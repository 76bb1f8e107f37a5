import type { Point } from "keelson/client";

export const TAU = 2 * Math.PI;

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.z - b.z);

export const bearing = (from: Point, to: Point): number => Math.atan2(to.z - from.z, to.x - from.x);

export const polar = (from: Point, angle: number, reach: number): Point => ({
  x: from.x + Math.cos(angle) * reach,
  z: from.z + Math.sin(angle) * reach,
});

/** Closes in on a value at the same pace whatever the frame rate. */
export const ease = (from: number, to: number, rate: number, seconds: number): number =>
  to + (from - to) * Math.exp(-rate * seconds);

/** The same, the short way round. */
export const easeAngle = (from: number, to: number, rate: number, seconds: number): number =>
  ease(from, from + Math.atan2(Math.sin(to - from), Math.cos(to - from)), rate, seconds);

export const between = (min: number, max: number): number => min + Math.random() * (max - min);

/** From 0 up to 1, and always the same for the same whole numbers, so that every player sees the same scenery. */
export function hash(a: number, b = 0, c = 0): number {
  let bits = Math.imul(a + 1, 0x27d4eb2d) ^ Math.imul(b + 7, 0x165667b1) ^ Math.imul(c + 13, 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** The choice that a share from 0 up to 1 falls on. */
export const pick = <T>(choices: readonly [T, ...T[]], share: number): T =>
  choices[Math.floor(share * choices.length)] ?? choices[0];
