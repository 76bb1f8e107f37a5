import type { Entity, Game } from "keelson/client";
import { stateOf, whyHalted } from "./boat-state.ts";
import { byId, element, listIn, setText } from "./dom.ts";
import { doingWords, titleOf } from "./words.ts";

const MAX_LISTED = 6;

/** The fields count degrees from east. A compass counts them from north, which is up the screen. */
const compass = (degrees: number): string => `${(((degrees + 90) % 360) + 360) % 360}°`;

function headingsOf({ fields: { rudder = 0, rudderTarget = rudder } }: Entity): string {
  return `${compass(rudder)}, ordered ${compass(rudderTarget)}`;
}

/** The deck underfoot: its hull, its headings, its state and who is aboard. Returns what brings it up to date. */
export function boatCard(game: Game): () => void {
  const showCrew = listIn(byId("aboard"));
  return () => {
    const boat = game.platform;
    byId("boat").hidden = !boat;
    if (!boat) return;
    const aboard = [...game.entities.values()].filter((entity) => entity.platform === boat);
    const { health = 0, maxHealth } = boat.fields;
    setText(byId("boat-name"), titleOf(boat.prefab));
    setText(byId("boat-state"), stateOf(boat, aboard));
    setText(byId("boat-halt"), whyHalted(boat, aboard));
    byId("boat-halt").hidden = !byId("boat-halt").textContent;
    byId("hull").hidden = !maxHealth;
    setText(byId("hull-health"), `${Math.ceil(health)}/${maxHealth}`);
    byId<HTMLMeterElement>("hull-meter").value = health / (maxHealth || 1);
    byId("helm").hidden = boat.fields.rudder === undefined;
    setText(byId("helm-headings"), headingsOf(boat));

    const crew = aboard.filter((entity) => entity.hasTag("player"));
    const rows = crew.slice(0, MAX_LISTED).map(({ fields: { name = "", occupying } }) => ({
      name,
      doing: occupying ? doingWords(occupying) : "",
    }));
    if (crew.length > MAX_LISTED) rows.push({ name: `and ${crew.length - MAX_LISTED} more`, doing: "" });
    showCrew(rows, () =>
      rows.map(({ name, doing }) => element("li", "", element("bdi", "", name), element("i", "", doing))),
    );
  };
}
