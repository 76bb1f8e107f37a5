import { type Entity, type Game, type Point, TILE_U } from "keelson/client";
import { climateOf } from "../climates.ts";
import { bearing, distance, polar, TAU } from "../maths.ts";
import { placed } from "../rims.ts";
import { hasSea } from "../scene/sea-textures.ts";
import { isGate } from "../worlds.ts";
import { byId } from "./dom.ts";
import { harbourOf, type Landmark } from "./landmarks.ts";

const TILES = 80;
/** A landmark that is further off than this is marked at the chart's rim, in its direction. */
const RIM_U = TILES * TILE_U * 0.42;
const ANCHOR = "M0 -6 V6 M-3 -3 H3 M-5.5 1 Q-4.5 6 0 6 Q4.5 6 5.5 1";
const BUOY = "M-6 6 H6 M-3.5 6 L0 -4 L3.5 6 M-2 2 H2 M0 -6.5 V-6";
/** Round a world that has no sea. */
const BEYOND = "#4a6b38";

/** A small map about the player, for finding the way home. Returns what redraws it. */
export function chart(game: Game, findGate: Landmark): () => void {
  const canvas = byId<HTMLCanvasElement>("chart");
  const context = canvas.getContext("2d", { willReadFrequently: true });
  const size = canvas.width / TILES;
  const findHarbour = harbourOf(game);
  return () => {
    const [harbour, gate] = [findHarbour(), findGate()];
    if (!context || document.hidden || canvas.offsetWidth === 0) return;
    const { terrain, me } = game;
    const colours = climateOf(game.world).chart;
    const sea = hasSea(terrain);
    const { origin } = terrain.data;
    const left = Math.round((me.position.x - origin.x) / TILE_U) - TILES / 2;
    const top = Math.round((me.position.z - origin.z) / TILE_U) - TILES / 2;
    for (let row = 0; row < TILES; row++) {
      for (let column = 0, from = 0; column < TILES; column++) {
        const kind = terrain.tile(left + column, top + row);
        if (column < TILES - 1 && kind === terrain.tile(left + column + 1, top + row)) continue;
        context.fillStyle = kind === "land" || sea ? colours[kind] : BEYOND;
        context.fillRect(from * size, row * size, (column + 1 - from) * size, size);
        from = column + 1;
      }
    }
    const onChart = ({ x, z }: Point): [number, number] => [
      ((x - origin.x) / TILE_U - left) * size,
      ((z - origin.z) / TILE_U - top) * size,
    ];
    const dot = (point: Point, radius: number, colour: string): void => {
      context.fillStyle = colour;
      context.beginPath();
      context.arc(...onChart(point), radius, 0, TAU);
      context.fill();
    };
    const trace = (entity: Entity, colour: string): void => {
      const pose = game.pose(entity);
      context.fillStyle = context.strokeStyle = colour;
      context.beginPath();
      for (const ring of entity.outline ?? []) {
        for (const [corner, point] of ring.entries())
          context[corner === 0 ? "moveTo" : "lineTo"](...onChart(placed(pose, point)));
        context.closePath();
      }
      context.fill();
      context.stroke();
    };
    for (const entity of game.entities.values()) {
      if (isGate(entity)) continue;
      if (entity.outline && !entity.platform)
        trace(entity, entity.hasTag("walkableplatform") ? "#7d4e2d" : "#c9d0d6");
      else if (entity.hasTag("walkableplatform")) dot(entity.position, 2.5, "#7d4e2d");
      else if (entity.prefab === "sea_stack") dot(entity.position, 2, "#c9d0d6");
      else if (entity.prefab === "track") dot(entity.position, 1, "#4b4038");
      else if (entity.prefab === "station") dot(entity.position, 4, "#e2553f");
    }
    const mark = (place: Point, colour: string, sign: string, ink: string): void => {
      const at = polar(
        me.position,
        bearing(me.position, place),
        Math.min(RIM_U, distance(me.position, place)),
      );
      dot(at, 11, colour);
      context.save();
      context.translate(...onChart(at));
      Object.assign(context, { strokeStyle: ink, lineWidth: 2, lineCap: "round", lineJoin: "round" });
      context.stroke(new Path2D(sign));
      context.restore();
    };
    if (gate) mark(gate, "#ffc947", BUOY, "#14293c");
    if (harbour) mark(harbour, "#e2553f", ANCHOR, "#fff6e0");
    dot(me.position, 6, "#14293c");
    dot(me.position, 4, "#ffe07a");
  };
}
