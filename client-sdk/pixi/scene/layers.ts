import { Container } from "pixi.js";

const NAMES: readonly LayerName[] = [
  "terrain",
  "seabed",
  "surface",
  "ground",
  "hull",
  "deck",
  "marks",
  "upright",
  "air",
  "labels",
  "signs",
];

/** The layers of a scene, from the bottom up. What stands `upright` is sorted by z, so that the nearer hides the further. */
export type LayerName =
  | "terrain"
  | "seabed"
  | "surface"
  | "ground"
  | "hull"
  | "deck"
  | "marks"
  | "upright"
  | "air"
  | "labels"
  | "signs";

export type Layers = Readonly<Record<LayerName, Container>>;

export function addLayers(world: Container): Layers {
  const layer = (name: LayerName): Container =>
    // A group each, so that the sorting of one does not make the renderer go through them all again.
    world.addChild(new Container({ isRenderGroup: true, sortableChildren: name === "upright" }));
  return Object.fromEntries(NAMES.map((name) => [name, layer(name)])) as Layers;
}
