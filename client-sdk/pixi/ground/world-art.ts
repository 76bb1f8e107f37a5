import type { Game } from "../../game.ts";
import type { Tiles } from "./tiles.ts";

/** Loads a world's tiles, which keep their textures until the signal aborts. It never rejects. */
type LoadTiles = (world: string, signal: AbortSignal) => Promise<Tiles | undefined>;

/** The tiles of the world that the player is in. Those of a world that it has left are freed. */
export class WorldArt {
  /** Called when a world's tiles have loaded. */
  onLoad: (() => void) | undefined;
  readonly #game: Game;
  readonly #load: LoadTiles;
  #current: { world: string; life: AbortController; tiles?: Tiles | undefined } | undefined;

  constructor(game: Game, load: LoadTiles, signal: AbortSignal) {
    this.#game = game;
    this.#load = load;
    signal.addEventListener("abort", () => this.#current?.life.abort());
  }

  /** Undefined while they are loading, and for a world that has none. */
  get tiles(): Tiles | undefined {
    return this.#current?.world === this.#game.world ? this.#current.tiles : undefined;
  }

  /** Starts to load if the player is in another world than at the last call. Resolves when that load has ended. */
  update(): Promise<void> | undefined {
    const { world } = this.#game;
    if (this.#current?.world === world) return undefined;
    this.#current?.life.abort();
    const life = new AbortController();
    this.#current = { world, life };
    return this.#load(world, life.signal).then((tiles) => {
      // Tiles make no texture until they are drawn, so those that come too late need no freeing.
      if (life.signal.aborted || !tiles) return;
      this.#current = { world, life, tiles };
      this.onLoad?.();
    });
  }
}
