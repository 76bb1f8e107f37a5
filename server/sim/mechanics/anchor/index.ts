import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { type AnchorData, Anchor as WholeAnchor } from "./anchor.ts";

export { type AnchorCrew, anchorCrew, anchorDepth, lowerAnchor, raiseAnchor } from "./anchor.ts";

/**
 * An anchor on a line. The tag `anchor_raised` means "not biting", so it is there in transit too. An edit of `state`
 * takes the line with it, and fires no event. An edit of `line` that leaves it hanging makes it fall.
 */
export const Anchor: Component<AnchorData> = WholeAnchor;
