import "./tuning.ts";

export {
  carried,
  countCarried,
  findCarried,
  give,
  hasRoomFor,
  Inventory,
  inHand,
  putDown,
  takeInHand,
} from "./inventory.ts";
export { consume, defineItem, Item, markAsLitter, sinkToBottom } from "./item.ts";
export { defineKit, Kit } from "./kit.ts";
export { isInSight } from "./sight.ts";
