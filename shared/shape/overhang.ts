import { toWorld } from "../frames.ts";
import { distance, length, towards } from "../geometry.ts";
import { type Body, isBeyond } from "./body.ts";
import type { Shape } from "./shape.ts";

/** A wall that is flush with a rim, give or take this, does not overhang it. */
const FLUSH_U = 0.01;

/** A boat asks in every tick, and the answer seldom changes. */
const lastOverhang = new WeakMap<Body, Body & { deck: Shape | number; answer: boolean }>();

/**
 * Says whether a body that stands on a deck crosses that deck's rim. The body must be in the deck's frame, as a rider
 * is. A wall that is flush with the rim does not cross it.
 */
export function overhangs(body: Body, deck: Body): boolean {
  const { geometry, x, z, rotation } = body;
  if (!geometry && !deck.geometry) return length(x, z) + body.radius > deck.radius;
  if (!geometry) return isBeyond(deck, body, -body.radius);
  const rim = deck.geometry ?? deck.radius;
  const last = lastOverhang.get(body);
  if (
    last?.geometry === geometry &&
    last.deck === rim &&
    last.x === x &&
    last.z === z &&
    last.rotation === rotation
  )
    return last.answer;
  const answer = shapeOverhangs(body, geometry, deck);
  lastOverhang.set(body, { x, z, rotation, radius: body.radius, geometry, deck: rim, answer });
  return answer;
}

function shapeOverhangs(body: Body, shape: Shape, deck: Body): boolean {
  return shape.edges.some((edge) => {
    const [from, to] = [toWorld(body, edge.from), toWorld(body, edge.to)];
    // Between two corners that are aboard, a side may still span a notch or a hole.
    const shares = [-1 as const, 1 as const]
      .flatMap((way) => deck.geometry?.crossings(from, to, way) ?? [])
      .map(({ share }) => share)
      .sort((a, b) => a - b);
    const between = shares.map((share, index) => (share + (shares[index + 1] ?? 1)) / 2);
    return [0, ...between].some((share) =>
      isBeyond(deck, towards(from, to, share * distance(from, to)), FLUSH_U),
    );
  });
}
