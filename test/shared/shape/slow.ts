// Geometry done the slow and obvious way, polygon by polygon, with nothing of the product's.

export const sidesOf = (polygon) => polygon.map((from, at) => [from, polygon[(at + 1) % polygon.length]]);

export function toSide(point, [a, b]) {
  const [x, z] = [b.x - a.x, b.z - a.z];
  const share = Math.min(1, Math.max(0, ((point.x - a.x) * x + (point.z - a.z) * z) / (x * x + z * z || 1)));
  return Math.hypot(a.x + x * share - point.x, a.z + z * share - point.z);
}

/** By the angle that the polygon winds round the point. */
export function holds(polygon, point) {
  let wound = 0;
  for (const [a, b] of sidesOf(polygon)) {
    const [p, q] = [a, b].map(({ x, z }) => ({ x: x - point.x, z: z - point.z }));
    wound += Math.atan2(p.x * q.z - p.z * q.x, p.x * q.x + p.z * q.z);
  }
  return Math.abs(wound) > Math.PI;
}

/** Exact outside the union. Inside it is negative, and may be nearer 0 than it should be, since it counts seams. */
export const slowGap = (polygons, point) =>
  Math.min(
    ...polygons.map(
      (polygon) =>
        Math.min(...sidesOf(polygon).map((side) => toSide(point, side))) * (holds(polygon, point) ? -1 : 1),
    ),
  );

export const placed = (polygons, { x, z, rotation }) =>
  polygons.map((polygon) =>
    polygon.map((point) => ({
      x: x + point.x * Math.cos(rotation) - point.z * Math.sin(rotation),
      z: z + point.x * Math.sin(rotation) + point.z * Math.cos(rotation),
    })),
  );

const offLine = ([a, b], point) =>
  ((b.x - a.x) * (point.z - a.z) - (b.z - a.z) * (point.x - a.x)) / Math.hypot(b.x - a.x, b.z - a.z);

/** Whether two segments cross, with each end more than `slack` from the other's line. */
export function cross(one, two, slack = 0) {
  const straddles = (line, ends) => {
    const [a, b] = ends.map((end) => offLine(line, end));
    return Math.min(a, b) < -slack && Math.max(a, b) > slack;
  };
  return straddles(one, two) && straddles(two, one);
}

/** Whether two lists of polygons, in one frame, overlap by more than `slack`. */
export const slowOverlap = (one, two, slack = 0) =>
  one.flat().some((point) => slowGap(two, point) < -slack) ||
  two.flat().some((point) => slowGap(one, point) < -slack) ||
  one.flatMap(sidesOf).some((a) => two.flatMap(sidesOf).some((b) => cross(a, b, slack)));

export const box = (minX, minZ, maxX, maxZ) => [
  { x: minX, z: minZ },
  { x: maxX, z: minZ },
  { x: maxX, z: maxZ },
  { x: minX, z: maxZ },
];

export const asText = (polygons) =>
  polygons.map((each) => each.map(({ x, z }) => `${x},${z}`).join(" ")).join(";");

/** A sound shape about `size` across: stars, thin bars, or squares that touch and may leave holes. */
export function randomShape(random, size = 5) {
  const between = (least, most) => random.between(least, most);
  const somewhere = (reach) => ({
    x: between(-reach, reach),
    z: between(-reach, reach),
    rotation: between(0, 7),
  });
  const star = () => {
    const corners = 4 + Math.floor(between(0, 9));
    return Array.from({ length: corners }, (_, at) => {
      const [angle, reach] = [((at + between(0, 0.8)) * 2 * Math.PI) / corners, between(0.15, 0.6) * size];
      return { x: Math.cos(angle) * reach, z: Math.sin(angle) * reach };
    });
  };
  const bar = () => box(-size / 2, 0, size / 2, random.pick([0.001, 0.05, 0.5, 2]));
  const wound = (polygon) => (random.next() < 0.5 ? polygon : polygon.toReversed());
  if (random.next() < 0.6)
    return Array.from({ length: random.pick([1, 1, 2, 4]) }, () =>
      wound(placed([random.pick([star, star, bar])()], somewhere(size / 4))[0]),
    );
  const side = size / 3;
  const cells = Array.from({ length: 16 }, (_, at) => [(at % 4) - 2, Math.floor(at / 4) - 2]);
  const squares = cells
    .filter((_, at) => at === 5 || random.next() < 0.7)
    // Every other row is shifted, so that corners meet the middles of sides.
    .map(([column, row]) => [column + (row % 2) / 2, row])
    .map(([column, row]) => wound(box(column * side, row * side, (column + 1) * side, (row + 1) * side)));
  return placed(squares, { x: 0, z: 0, rotation: random.pick([0, between(0, 7)]) });
}
