import { distance, type Entity, length, type World } from "../../kernel/index.ts";
import { isWall } from "../platforms/index.ts";

/** Up to this many walls are quicker to go through than the decks around a point. */
const FEW_WALLS = 64;

/** The walls that ride a deck. With none near, someone who walks on a boat is spared a search of the decks around it. */
const walls = new WeakMap<World, Set<Entity>>();

/** The solid riders of each deck, with the list of riders that they were picked from. */
const solids = new WeakMap<Entity, { riders: readonly Entity[]; solid: readonly Entity[] }>();

/** The riders of a deck that have the tag `solid`, by rising id. */
export function solidsAboard(deck: Entity): readonly Entity[] {
  const { riders } = deck;
  const known = solids.get(deck);
  if (known?.riders === riders) return known.solid;
  const solid = riders.filter((rider) => rider.hasTag("solid"));
  solids.set(deck, { riders, solid });
  return solid;
}

/** Call when an obstacle's shape or frame may have changed, or when an entity has become one or ceased to be. */
export function trackSolid(entity: Entity): void {
  const { world, platform } = entity;
  if (platform) {
    solids.delete(platform);
    world.onUndo(() => solids.delete(platform));
  }
  const isAboard = platform !== undefined && isWall(entity);
  if (isAboard === (walls.get(world)?.has(entity) ?? false)) return;
  const aboard = walls.get(world) ?? new Set<Entity>();
  walls.set(world, aboard);
  const toggle = (): unknown => aboard.delete(entity) || aboard.add(entity);
  toggle();
  world.onUndo(toggle);
}

/** False only if no wall on another deck comes within `reach` of a deck's centre. */
export function mayBeOverhung(deck: Entity, reach: number): boolean {
  const aboard = walls.get(deck.world);
  if (!aboard) return false;
  if (aboard.size > FEW_WALLS) return true;
  for (const { platform, x, z, radius } of aboard)
    if (platform && platform !== deck && distance(platform, deck) <= length(x, z) + radius + reach)
      return true;
  return false;
}
