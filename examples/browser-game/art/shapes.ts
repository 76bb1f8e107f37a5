// Decks and walls of any shape. Each is drawn in the entity's own frame, round the path of its outline.
import type { Entity, Point } from "keelson/client";
import { bearing, distance, hash, pick, polar } from "../maths.ts";
import { planks, type Shades, WOOD_SHADES } from "./hulls.ts";
import { CREAM, circle, DARK_WOOD, GOLD, INK, IRON, PALE_WOOD, type Pen, RED, ROPE, WOOD } from "./pen.ts";

export type DrawShape = (pen: Pen, outline: Path2D, entity: Entity) => void;

/** Draws at even steps along the outline, with x along the edge and y pointing inwards. */
function alongRim(pen: Pen, { outline = [] }: Entity, step: number, draw: () => void): void {
  for (const ring of outline) {
    for (const [corner, to] of ring.entries()) {
      const from = ring.at(corner - 1) ?? to;
      const [span, turn] = [distance(from, to), bearing(from, to)];
      const count = Math.round(span / step);
      for (let n = 0; n < count; n++) {
        const { x, z } = polar(from, turn, ((n + 0.5) * span) / count);
        pen.at({ x, y: z, turn }, draw);
      }
    }
  }
}

/** Bands just inside the outline, the widest first. */
function edging(pen: Pen, outline: Path2D, ...bands: [colour: string, width: number][]): void {
  pen.within(outline, () => {
    for (const [colour, width] of bands) pen.line(outline, colour, 2 * width);
  });
  pen.line(outline, INK, 0.06);
}

const INNER_SHADE = [0.9, 0.7, 0.52].map((width): [string, number] => ["#2a140016", width]);

export const shipDeck: DrawShape = (pen, outline, entity) => {
  planks(pen, entity.radius, 0.5, WOOD_SHADES, "#96663a", outline);
  if (entity.prefab === "galleon") hatch(pen, 3.6, -1.2);
  edging(pen, outline, ...INNER_SHADE, [INK, 0.38], ["#8f5631", 0.33], ["#b87843", 0.21], ["#8f5631", 0.11]);
  alongRim(pen, entity, 1.5, () => pen.box(-0.09, -0.04, 0.18, 0.42, PALE_WOOD));
};

function hatch(pen: Pen, x: number, y: number): void {
  pen.at({ x, y }, () => {
    pen.box(-0.8, -0.65, 1.6, 1.3, DARK_WOOD, 0.08);
    pen.flat(() => {
      for (let hole = 0; hole < 20; hole++)
        pen.box((hole % 5) * 0.28 - 0.65, Math.floor(hole / 5) * 0.28 - 0.51, 0.18, 0.18, "#2c1a12", 0.02);
    });
  });
}

/** Each polygon is a pallet of logs, laid across those beside it. */
export const raftDeck: DrawShape = (pen, outline, { shape = [] }) => {
  pen.shape(outline, DARK_WOOD);
  for (const polygon of shape) {
    const mean = (axis: keyof Point): number =>
      polygon.reduce((sum, point) => sum + point[axis], 0) / polygon.length;
    const [x, y] = [Math.round(mean("x")), Math.round(mean("z"))];
    pen.at({ x, y, turn: (x + y) % 4 === 0 ? 0 : Math.PI / 2 }, () => pallet(pen, hash(x, y) * 1000));
  }
};

/** Two u square, about the origin. */
export function pallet(pen: Pen, seed = 0): void {
  for (let log = 0; log < 4; log++) {
    const top = log * 0.5 - 1;
    pen.box(-1, top, 2, 0.5, pick([WOOD, "#a8703f", "#c48c52"], hash(seed, log)), 0.14);
    pen.line(`M-.8 ${top + 0.15} H.8`, "#ffffff26", 0.09);
    pen.line(`M${-0.1 - hash(seed, log, 1) * 0.5} ${top + 0.34} h.7`, DARK_WOOD, 0.03);
    for (const x of [-0.68, 0.68]) pen.rod(`M${x - 0.04} ${top + 0.05} l.08 .4`, ROPE, 0.07);
  }
}

const PALE_SHADES: Shades = ["#d9cdb4", "#cfc1a5", "#e2d7c0"];

/** A jetty, a carriage or any other deck that is no boat. */
export const plainDeck: DrawShape = (pen, outline, entity) => {
  planks(pen, entity.radius, 0.5, PALE_SHADES, "#a09073", outline);
  // With no rim one walks straight on to the next, so nothing may look like a step.
  if (entity.hasTag("no_rim")) return edging(pen, outline, ["#a09073", 0.08]);
  edging(pen, outline, ...INNER_SHADE.slice(1), [INK, 0.24], ["#77583c", 0.2]);
  alongRim(pen, entity, 2, () => pen.disc(0, 0.11, 0.13, IRON));
};

const stones: DrawShape = (pen, outline, { radius }) => {
  pen.ink = "#7b858f";
  pen.within(outline, () => {
    for (let row = 0, y = -radius; y < radius; row++, y += 0.5)
      for (let n = 0, x = -radius - (row % 2) / 2; x < radius; n++, x++)
        pen.box(x, y, 1, 0.5, pick(["#c9d0d6", "#b8c1c9", "#d5dade"], hash(row, n)));
  });
  pen.line(outline, INK, 0.06);
};

/** The top of each kind of wall, and the colour of its face. */
export const WALLS = {
  timber: { top: (pen, outline) => pen.shape(outline, "#e0b578"), face: 0x8f5631 },
  painted: { top: (pen, outline) => pen.shape(outline, "#f4e6c4"), face: 0x2f8570 },
  stone: { top: stones, face: 0x7b858f },
} satisfies Record<string, { top: DrawShape; face: number }>;

/** The floor within the walls of the galleon's cabin. */
export const cabinFloor: DrawShape = (pen, _, { outline: [ring = []] = [] }) => {
  const [across = 0, down = 0] = (["x", "z"] as const).map((axis) =>
    Math.max(...ring.map((point) => point[axis])),
  );
  pen.flat(() => pen.box(-across, -down, 2 * across, 2 * down, "#4a241070"));
  pen.box(-across * 0.68, -down * 0.58, across * 1.36, down * 1.16, "#a5382e", 0.08);
  pen.at({ scale: down * 0.4 }, () => {
    pen.line(circle(1), GOLD, 0.08);
    pen.flat(() => pen.around(4, (point) => pen.shape("M0 -.25 L.9 0 L0 .25Z", point % 2 ? CREAM : RED)));
  });
};
