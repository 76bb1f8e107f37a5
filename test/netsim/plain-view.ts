import { SnapshotInterpolation } from "@geckos.io/snapshot-interpolation";
import type { Game, Point } from "keelson/client";
import { TICK_MS } from "../../shared/time.ts";

/**
 * The usual way, for comparison: each patch becomes a snapshot of world coordinates, stamped with the server's time,
 * and a snapshot library blends them with its default buffer of three patches. It is fed the very same patches.
 * By default it resets its clock whenever a patch is 50 ms off, so it is measured with that switched off too.
 */
export function plainView(game: Game, autoCorrectTimeOffset: boolean) {
  const library = new SnapshotInterpolation(game.tuning.patchRate, { autoCorrectTimeOffset });
  game.on("patch", (tick) => {
    const state = [...game.entities.values()].map((entity) => ({
      id: String(entity.id),
      ...entity.position,
      // The library reads only the last letter of a key that has a method, such as `(rad)`.
      r: entity.platform ? 0 : (entity as unknown as { rotation: number }).rotation,
    }));
    library.snapshot.add({ id: String(tick), time: tick * TICK_MS, state });
  });
  const drawn = new Map<number, Point & { rotation: number }>();
  return {
    /** With no snapshot on both sides it has no answer, and things stay where they were. */
    update() {
      for (const { id, x, z, r } of library.calcInterpolation("x z r(rad)")?.state ?? []) {
        drawn.set(Number(id), { x: x as number, z: z as number, rotation: r as number });
      }
    },
    pose: ({ id }: { id: number }) => drawn.get(id)!,
  };
}
