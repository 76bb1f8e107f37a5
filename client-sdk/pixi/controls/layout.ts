import type { Entity } from "../../entity.ts";
import { DOUBLE_PRESS_MS } from "../helpers.ts";
import { OWN_KEYS } from "./built-in.ts";
import { type Listed, NEAR_KEYS } from "./offers.ts";

/** The places in which a character hauls a rope. Any other action would undo the haul. */
const HAULS: readonly unknown[] = ["mast", "anchor"];

/** A button's position in the list, with its key. A cell whose offer has gone stays as a gap. */
export interface Cell {
  key: string | undefined;
  /** The meaning of its last offer. */
  meaning: string;
  offer: Listed | undefined;
  /** Until this time a gap swallows presses, and no other offer can have its key or its position. */
  reservedUntil: number;
}

/**
 * Keeps keys and buttons from changing their meaning under the player's finger. They are dealt afresh only while the
 * player walks. Otherwise each offer keeps its key and its position, and one that goes leaves a gap.
 */
export class Layout {
  #cells: Cell[] = [];
  #spot = "";
  #pressedUntil = 0;
  #tappedUntil = 0;

  get cells(): readonly Cell[] {
    return this.#cells;
  }

  get offers(): Listed[] {
    return this.#cells.flatMap(({ offer }) => offer ?? []);
  }

  update(listed: Listed[], me: Entity, now: number): void {
    const { x, z } = me.localPosition;
    const spot = [me.platform?.id, x, z].join();
    const isPressing = now < Math.max(this.#pressedUntil, this.#tappedUntil);
    if (spot !== this.#spot && !me.fields.occupying && !isPressing) this.#cells = [];
    this.#spot = spot;

    const ownKeys = new Set(listed.flatMap(({ key, hasOwnKey }) => (hasOwnKey ? [key] : [])));
    const waiting = new Set(listed);
    // The key that began a haul stays idle until the haul ends, since an impatient player presses it again.
    const isHauling = HAULS.includes(me.fields.occupying);
    for (const cell of this.#cells) {
      const same = [...waiting].find(({ meaning }) => meaning === cell.meaning);
      const stays = same && mayKeep(same, cell.key, ownKeys) && (cell.offer || now < cell.reservedUntil);
      if (stays) waiting.delete(same);
      else if (cell.offer || (isHauling && !isFree(cell, now) && NEAR_KEYS.includes(cell.key ?? "")))
        cell.reservedUntil = now + DOUBLE_PRESS_MS;
      cell.offer = stays ? { ...same, key: cell.key } : undefined;
    }
    // A row of buttons is centred, so a change of its length would move the one that is being tapped.
    if (now < this.#tappedUntil) return;
    for (const offer of waiting) this.#add(offer, ownKeys, now);
    this.#cells.length = this.#cells.findLastIndex((cell) => !isFree(cell, now)) + 1;
  }

  /** The cell that a key acts on. */
  cellOf(key: string, now: number): Cell | undefined {
    return this.#cells.find((cell) => cell.key === key && !isFree(cell, now));
  }

  /** Does a cell's offer. A press on a gap keeps it reserved, so no burst of presses ever reaches another offer. */
  press(cell: Cell, by: "key" | "button", now: number): void {
    const until = now + DOUBLE_PRESS_MS;
    // Someone who rows by tapping must still see new offers.
    if (by === "button" && !cell.offer?.repeats) this.#tappedUntil = until;
    if (cell.offer) this.#pressedUntil = until;
    else cell.reservedUntil = until;
    cell.offer?.run();
  }

  #add(offer: Listed, ownKeys: ReadonlySet<string | undefined>, now: number): void {
    const isSpare = (key: string): boolean => !ownKeys.has(key) && !this.cellOf(key, now)?.offer;
    const key = offer.hasOwnKey ? offer.key : offer.key && NEAR_KEYS.find(isSpare);
    if (key && this.cellOf(key, now)) return;
    const gaps = this.#cells.filter((cell) => isFree(cell, now));
    // An action that destroys something never appears where a harmless one has just been.
    const other = Object.hasOwn(OWN_KEYS, offer.action) ? undefined : gaps[0];
    const gap = gaps.find((cell) => cell.key === key) ?? other;
    const cell = { key, meaning: offer.meaning, offer: { ...offer, key }, reservedUntil: 0 };
    if (gap) Object.assign(gap, cell);
    else this.#cells.push(cell);
  }
}

/** An offer gives up a key that it was dealt once another action owns that key, or likelier offers need them all. */
function mayKeep(offer: Listed, key: string | undefined, ownKeys: ReadonlySet<string | undefined>): boolean {
  if (offer.hasOwnKey || offer.key === undefined) return offer.key === key;
  return key === undefined || (NEAR_KEYS.includes(key) && !ownKeys.has(key));
}

export const isFree = (cell: Cell, now: number): boolean => !cell.offer && now >= cell.reservedUntil;
