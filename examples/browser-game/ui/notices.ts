import { type ErrorCode, type Game, KeelsonError } from "keelson/client";
import type { Controls } from "keelson/pixi";
import { askedWorld, forgetToken, storedToken } from "../identity.ts";
import { byId, setText } from "./dom.ts";
import { arrivalWords, troubleWords } from "./words.ts";

/** The failures that another world might not have. */
const OF_ONE_WORLD: readonly ErrorCode[] = [
  "bad_options",
  "unauthorized",
  "world_full",
  "world_refused",
  "too_many_worlds",
];

/** A new player gets in only if the old one is in use, or the server no longer accepts its token. */
const isOfThePlayer = ({ code, message }: KeelsonError): boolean =>
  code === "replaced" || (code === "unauthorized" && message.includes("the token"));

/** Covers the game with why it cannot go on, and the ways out that could help. */
export function showFailure(error: unknown): void {
  const typed = error instanceof KeelsonError ? error : undefined;
  const detail = error instanceof Error ? error.message : String(error);
  setText(byId("curtain-title"), typed ? troubleWords(typed.code) : "The game could not start");
  // A server that gives no words of its own leaves only the code, which the title has already put in words.
  setText(byId("curtain-detail"), typed && detail.endsWith(`: ${typed.code}`) ? "" : detail);
  byId("retry").onclick = () => location.reload();

  const blamesPlayer = !!typed && isOfThePlayer(typed) && storedToken() !== undefined;
  byId("start-afresh").hidden = !blamesPlayer;
  byId("start-afresh").onclick = () => {
    if (!confirm("Join as a new player? This tab will lose your old player, and all that it carries."))
      return;
    forgetToken();
    location.reload();
  };
  byId("main-world").hidden = blamesPlayer || !(typed && OF_ONE_WORLD.includes(typed.code) && askedWorld());
  byId("main-world").onclick = () => location.assign(location.pathname);
  byId("curtain").hidden = byId("curtain-buttons").hidden = false;
}

/** Tells the player what has happened to it, and the state of its connection. */
export function announce(game: Game, controls: Controls): void {
  const warn = (words: string): void => controls.say(words, "bad");
  const showState = (error?: KeelsonError): void => {
    const state = game.travelling ? "travelling" : game.connection;
    byId("connection").dataset.state = state;
    byId("connection").title = error && !game.travelling ? troubleWords(error.code) : "";
    setText(byId("connection"), state === "closed" ? "disconnected" : state);
    byId("mist").toggleAttribute("data-shown", game.travelling);
  };
  showState();
  game.on("connection", (state, error) => {
    showState(error);
    if (state === "closed" && error) showFailure(error);
  });

  // The controls speak of a slow journey when the connection is back, and these words are to follow theirs.
  game.on("keelson:world_changed", (from) =>
    queueMicrotask(() => controls.say(arrivalWords(from, game.world), "good")),
  );

  game.on("abandon_ship", (entity) => entity === game.me && warn("She is going down. Abandon ship!"));
  game.on(
    "on_washed_ashore",
    (entity) => entity === game.me && controls.say("You wash ashore, soaked but alive."),
  );
  game.on("sittableonfire", (entity) => entity === game.me && warn("Your seat is on fire!"));
  game.on(
    "salvage_caught",
    (winch) => winch.platform === game.me.platform && controls.say("The claw has caught something!"),
  );
  game.on("tag_added", (entity, tag) => {
    if (entity === game.me.platform && tag === "is_leaking") warn("A leak! Stand on it, or patch it.");
  });
}
