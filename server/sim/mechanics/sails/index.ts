import "./tuning.ts";

export { setSail } from "./mast.ts";
