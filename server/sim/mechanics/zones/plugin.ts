import type { Entity, Polygons } from "../../kernel/index.ts";
import {
  definePlugin,
  definePrefab,
  MAX_PLATFORM_RADIUS_U,
  setShape,
  shapeText,
  z,
} from "../../kernel/index.ts";
import { leaveZones, Zone } from "./zone.ts";

const DEFAULT_RADIUS_U = 4;

interface Area {
  shape?: Polygons | undefined;
  radius?: number | undefined;
}

/** The properties of every kind of zone. */
export const areaProperties = {
  shape: shapeText.optional().describe("The outline of the area, as `x,z` points in u"),
  radius: z
    .number()
    .positive()
    .max(MAX_PLATFORM_RADIUS_U)
    .optional()
    .describe(`The size of a round area, in u. With neither this nor \`shape\`, it is ${DEFAULT_RADIUS_U}`),
};

export const whyNotArea = ({ shape, radius }: Area): string | undefined =>
  shape && radius !== undefined ? "it takes a shape or a radius, and not both" : undefined;

export function buildZone(entity: Entity, { shape, radius = DEFAULT_RADIUS_U }: Area): void {
  if (shape) setShape(entity, shape);
  else entity.radius = radius;
  entity.add(Zone);
}

/**
 * @prefab zone An area that fires `zone_entered` and `zone_left` for platforms and characters. It stops nothing. With a
 * `name`, it is also a place for travellers to arrive at.
 */
const zone = definePrefab({
  name: "keelson:zone",
  properties: z.strictObject(areaProperties),
  whyNot: whyNotArea,
  build: (entity, _, area) => buildZone(entity, area),
});

export const zones = definePlugin({
  name: "keelson:zones",
  needs: ["platforms"],
  components: [Zone],
  prefabs: [zone],
  reservedTags: ["keelson:zone"],
  on: {
    onremove: (entity) => leaveZones(entity, []),
    "keelson:traveller_leaving": (entity, { travellers }) => leaveZones(entity, travellers),
  },
});
