import { definePlugin } from "../../kernel/index.ts";
import { PlankRaft, plankKit, plankRaft } from "./raft.ts";

export const planks = definePlugin({
  name: "keelson:planks",
  needs: ["hull", "fittings"],
  components: [PlankRaft],
  prefabs: [plankRaft, plankKit],
});
