import { type Game, KeelsonError } from "keelson/client";
import type { Controls } from "keelson/pixi";
import { forgetToken } from "../identity.ts";
import { byId, setText } from "./dom.ts";
import { troubleWords } from "./words.ts";

/** Covers the game with why it cannot go on, and the ways out. */
export function showFailure(error: unknown): void {
  const typed = error instanceof KeelsonError ? error : undefined;
  setText(byId("curtain-title"), typed ? troubleWords(typed.code) : "The game could not start");
  setText(byId("curtain-detail"), error instanceof Error ? error.message : String(error));
  setText(byId("curtain-code"), typed?.code ?? "");
  byId("retry").onclick = () => location.reload();
  byId("start-afresh").onclick = () => {
    forgetToken();
    if (typed?.code === "bad_options") location.search = "";
    else location.reload();
  };
  byId("curtain").hidden = byId("curtain-buttons").hidden = false;
}

/** Tells the player what has happened to it, and the state of its connection. */
export function announce(game: Game, controls: Controls): void {
  const warn = (words: string): void => controls.say(words, "bad");
  const showState = (error?: KeelsonError): void => {
    byId("connection").dataset.state = game.connection;
    setText(byId("connection"), error ? `${game.connection}: ${error.code}` : game.connection);
  };
  showState();
  game.on("connection", (state, error) => {
    showState(error);
    if (state === "closed" && error) showFailure(error);
  });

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
