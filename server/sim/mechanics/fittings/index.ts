export { buildFitting } from "./fitting.ts";
