// Hulls of many points, each as its polygons.

const polar = (angle, reach) => ({ x: Math.cos(angle) * reach, z: Math.sin(angle) * reach });
const list = (count, make) => Array.from({ length: count }, (_, at) => make(at / count, at));

const band = (points, turns, reachAt) => {
  const side = (inset) =>
    list(points / 2, (share) => polar(share * turns * 2 * Math.PI, reachAt(share) - inset));
  return [[...side(0), ...side(reachAt(1) / 15).reverse()]];
};

/** Each takes a number of points and a radius. */
export const INTRICATE = {
  star: (points, radius) => [
    list(points, (share, at) => polar(share * 2 * Math.PI, at % 2 ? radius / 2 : radius)),
  ],
  disc: (points, radius) => [list(points, (share) => polar(share * 2 * Math.PI, radius))],
  ring: (points, radius) => band(points, 0.95, () => radius),
  spiral: (points, radius) => band(points, 3, (share) => radius * (0.2 + 0.8 * share)),
  comb: (points, radius) => {
    const [half, teeth] = [0.7 * radius, points / 4 - 1];
    const tooth = (share) => {
      const [near, far] = [share, share + 0.5 / teeth].map((each) => half * (2 * each - 1));
      return [
        { x: -half / 2, z: near },
        { x: half, z: near },
        { x: half, z: far },
        { x: -half / 2, z: far },
      ];
    };
    return [[...list(teeth, tooth).flat(), { x: -half, z: half }, { x: -half, z: -half }]];
  },
};
