import { type Game, KeelsonError } from "keelson/client";
import { forgetToken } from "../identity.ts";
import { refusalWords, troubleWords } from "../play/words.ts";
import { byId, setText } from "./dom.ts";

const NOTICE_MS = 3500;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Shows a line for a few seconds. */
export function say(words: string, tone: "bad" | "good" = "bad"): void {
  const notice = byId("notice");
  notice.dataset.tone = tone;
  notice.textContent = words;
  notice.classList.add("shown");
  clearTimeout(timer);
  timer = setTimeout(() => notice.classList.remove("shown"), NOTICE_MS);
}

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
export function announce(game: Game): void {
  const showState = (error?: KeelsonError): void => {
    byId("connection").dataset.state = game.connection;
    setText(byId("connection"), error ? `${game.connection}: ${error.code}` : game.connection);
  };
  showState();
  game.on("connection", (state, error) => {
    showState(error);
    if (state === "closed" && error) showFailure(error);
    else if (state === "connected") say("Connected again.", "good");
    else if (state === "reconnecting") say("The connection is lost. Reconnecting…");
  });

  game.on("hop_refused", (_, { reason }) => say(refusalWords("hop", reason)));
  game.on("abandon_ship", (entity) => entity === game.me && say("She is going down. Abandon ship!"));
  game.on(
    "on_washed_ashore",
    (entity) => entity === game.me && say("You wash ashore, soaked but alive.", "good"),
  );
  game.on("sittableonfire", (entity) => entity === game.me && say("Your seat is on fire!"));
  game.on(
    "salvage_caught",
    (winch) => winch.platform === game.me.platform && say("The claw has caught something!", "good"),
  );
  game.on("tag_added", (entity, tag) => {
    if (entity === game.me.platform && tag === "is_leaking") say("A leak! Stand on it, or patch it.");
  });
}
