export { buildFitting, Fitting, Hammerable } from "./fitting.ts";
