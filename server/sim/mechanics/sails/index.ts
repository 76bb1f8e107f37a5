export { setSail } from "./mast.ts";
