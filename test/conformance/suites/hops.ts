import { embarkPosition, WalkablePlatform, Walker } from "../../../server/sim/index.ts";
import { disembarkPoint } from "../../../shared/hop.ts";
import { pair, point, stage } from "../stage.ts";

export const embark_position = {
  play(given) {
    const world = stage();
    const platform = world.spawn("bare", point(given.platform_xz));
    platform.radius = given.platform_radius_u;
    platform.add(WalkablePlatform);
    const hopper = world.spawn("bare", point(given.embarker_xz));
    hopper.add(Walker, { embarkInset: given.min_dist_u ?? 0 });
    return { xz: pair(embarkPosition(hopper, platform)) };
  },
};

export const disembark_position = {
  // These shores do not follow the tile grid, so the shared function is asked directly.
  play(given) {
    const isLand = ({ x }) => x >= given.land_where_x_at_least;
    const found = disembarkPoint(point(given.from_xz), point(given.target_xz), isLand);
    return { xz: pair(found.point), distance_u: found.distance };
  },
};
