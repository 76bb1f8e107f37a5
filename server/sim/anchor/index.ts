export { Anchor, anchorDepth, lowerAnchor, raiseAnchor } from "./anchor.ts";
