import { crewedBoat, OFFSHORE } from "../../scenes.ts";

export const galleon = (at = OFFSHORE) => crewedBoat({ prefab: "galleon", at });

export const OPEN = { open: true };
