import { type Game, KeelsonError } from "keelson/client";
import type { Controls } from "keelson/pixi";
import type { Crew } from "../crew/crew.ts";
import { rename } from "../identity.ts";
import { byId, setText } from "./dom.ts";
import { showHelp } from "./help.ts";
import { troubleWords } from "./words.ts";

/** The player's name, the bots' button and the help. */
export function setUpToolbar(game: Game, crew: Crew, controls: Controls): void {
  const name = byId<HTMLInputElement>("name");
  const showName = (): void => {
    name.value = game.me.fields.name ?? "";
  };
  showName();
  name.onchange = () => (name.value.trim() ? rename(name.value.trim()) : showName());
  const showWorld = (): void => setText(byId("world"), game.world);
  showWorld();
  game.on("keelson:world_changed", showWorld);
  byId("help-open").onclick = () => showHelp(game);

  const bots = byId<HTMLButtonElement>("bots");
  let calling = false;
  // Renaming reloads the page, which would leave the game for the browser's error page during an outage.
  const enable = (): void => {
    name.disabled = game.connection !== "connected";
    bots.disabled = name.disabled || calling;
  };
  game.on("connection", enable);
  bots.onclick = async () => {
    calling = true;
    enable();
    try {
      if (crew.size > 0) crew.dismiss();
      else await crew.call();
      if (crew.size > 0) controls.say("The bots start where new players do, and follow you aboard.");
    } catch (error) {
      if (!(error instanceof KeelsonError)) throw error;
      controls.say(`A bot could not join. ${troubleWords(error.code)}.`, "bad");
    } finally {
      calling = false;
      enable();
      setText(bots, crew.size > 0 ? "Dismiss bots" : "Call bots");
    }
  };
}
