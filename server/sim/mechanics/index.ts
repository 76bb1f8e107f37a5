import type { Plugin } from "../kernel/plugins/plugin.ts";
import { anchor } from "./anchor/plugin.ts";
import { boats } from "./boats/plugin.ts";
import { cage } from "./cage/plugin.ts";
import { fire } from "./fire/plugin.ts";
import { fittings } from "./fittings/plugin.ts";
import { gates } from "./gates/plugin.ts";
import { harbour } from "./harbour/plugin.ts";
import { hull } from "./hull/plugin.ts";
import { items } from "./items/plugin.ts";
import { locations } from "./locations/plugin.ts";
import { planks } from "./planks/plugin.ts";
import { platforms } from "./platforms/plugin.ts";
import { players } from "./players/plugin.ts";
import { pools } from "./pools/plugin.ts";
import { rowing } from "./rowing/plugin.ts";
import { sails } from "./sails/plugin.ts";
import { seats } from "./seats/plugin.ts";
import { sinking } from "./sinking/plugin.ts";
import { vitals } from "./vitals/plugin.ts";
import { walking } from "./walking/plugin.ts";
import { wheel } from "./wheel/plugin.ts";
import { winch } from "./winch/plugin.ts";
import { zones } from "./zones/plugin.ts";

/** The built-in mechanics, in the order that they run. Each needs only those above it. A game's own come after. */
export const MECHANICS: readonly Plugin[] = [
  platforms,
  vitals,
  walking,
  items,
  fire,
  boats,
  hull,
  fittings,
  planks,
  sails,
  rowing,
  wheel,
  anchor,
  winch,
  seats,
  pools,
  cage,
  sinking,
  locations,
  players,
  harbour,
  zones,
  gates,
];
