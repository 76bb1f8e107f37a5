// The formulas that docs/protocol.md and docs/reference/wire-options.md quote.

type Scaled = Record<"x" | "z" | "deckX" | "deckZ" | "rotation", number>;
type Motion = Partial<Record<string, number>>;

export const scaleDeck = (steps: number) => -32 + (steps * 64) / 65534;
export const scaleRotation = (steps: number) => (steps * 2 * Math.PI) / 65536;

export function poseInWorld(entity: Scaled, platform: Scaled | undefined) {
  if (!platform) return { x: entity.x, z: entity.z, rotation: entity.rotation };
  const [cos, sin] = [Math.cos(platform.rotation), Math.sin(platform.rotation)];
  return {
    x: platform.x + entity.deckX * cos - entity.deckZ * sin,
    z: platform.z + entity.deckX * sin + entity.deckZ * cos,
    rotation: (platform.rotation + entity.rotation) % (2 * Math.PI),
  };
}

export function advance(entity: Scaled, motion: Motion, tick: number): Scaled {
  const { since = 0, velocityX = 0, velocityZ = 0, accelerationX = 0, accelerationZ = 0, spin = 0 } = motion;
  const t = ((tick - since) & 255) / 30;
  const dx = (velocityX * t + (accelerationX * t * t) / 2) / 1000;
  const dz = (velocityZ * t + (accelerationZ * t * t) / 2) / 1000;
  return {
    x: entity.x + dx,
    z: entity.z + dz,
    deckX: entity.deckX + dx,
    deckZ: entity.deckZ + dz,
    rotation: entity.rotation + (spin * t) / 10000,
  };
}
