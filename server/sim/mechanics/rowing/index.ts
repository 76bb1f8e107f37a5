export { Oar } from "./oar.ts";
