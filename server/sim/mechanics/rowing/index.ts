import "./tuning.ts";

export { Oar } from "./oar.ts";
