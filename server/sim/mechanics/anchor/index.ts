import "./tuning.ts";

export { Anchor, type AnchorCrew, anchorCrew, anchorDepth, lowerAnchor, raiseAnchor } from "./anchor.ts";
