import type { Game } from "../../game.ts";
import { endingWords } from "./words.ts";

/** An ordinary journey is over sooner than this, and needs no words. */
const SLOW_JOURNEY_MS = 1500;

const CONNECTED = "Connected again.";

/** Shows a notice. One that `stays` is shown until the next. */
type Say = (words: string, tone: "bad" | "good", stays?: boolean) => void;

/** Tells the player of a lost connection, and of a journey that is slow or has failed. Returns what stops it. */
export function tellOfConnection(game: Game, say: Say): () => void {
  let { world, me } = game;
  /** What to say on being connected again, in place of a notice that stays. */
  let allClear = game.connection === "reconnecting" && !game.travelling ? CONNECTED : undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const stop = game.on("connection", (state, error) => {
    clearTimeout(timer);
    if (state === "connected") {
      const isTurnedBack = game.world === world && game.me !== me;
      if (isTurnedBack && allClear !== CONNECTED) say("You cannot go that way just now.", "bad");
      else if (allClear) say(allClear, "good");
      ({ world, me } = game);
      allClear = undefined;
    } else if (game.travelling) {
      timer = setTimeout(() => {
        allClear = "You have arrived.";
        say("Travelling…", "good", true);
      }, SLOW_JOURNEY_MS);
    } else if (state === "reconnecting") {
      allClear = CONNECTED;
      say("The connection is lost. Reconnecting…", "bad", true);
    } else if (error) say(endingWords(error.code), "bad", true);
  });
  return () => {
    clearTimeout(timer);
    stop();
  };
}
