export { buildFitting, Fitting } from "./fitting.ts";
