export { carried, give } from "./inventory.ts";
export { consume, defineItem } from "./item.ts";
export { defineKit } from "./kit.ts";
