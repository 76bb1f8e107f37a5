// The plugin that the page of docs/pixi.md is written for.
import { defineAction, definePlugin, definePrefab, setShape, shapeText, targetArgs, z } from "keelson/sim";

/** What the server was asked to do. */
export const heard: object[] = [];

const onStall = { whyNot: (target) => (target.prefab === "stall" ? undefined : "wrong_target") } as const;
const note = ({ args }) => void heard.push(args);

export const market = definePlugin({
  name: "market",
  prefabs: [
    ...["stall", "lantern", "statue"].map((name) => definePrefab({ name, build() {} })),
    definePrefab({
      name: "gate",
      properties: z.object({ open: z.boolean() }),
      build(gate, _tuning, { open }) {
        setShape(gate, shapeText.parse("-0.5,-0.5 0.5,-0.5 0.5,0.5 -0.5,0.5"));
        gate.setTag("solid", !open);
      },
    }),
  ],
  actions: [
    defineAction({
      name: "buy",
      args: targetArgs.extend({ item: z.string() }),
      target: onStall,
      run: ({ args }) => (args.item === "hammer" ? "too_poor" : note({ args })),
    }),
    defineAction({ name: "haggle_loudly", args: targetArgs, target: onStall, run: note }),
    defineAction({ name: "flare", args: z.object({ x: z.number(), z: z.number() }), run: note }),
    defineAction({ name: "shout", args: z.object({ text: z.string() }), run: note }),
  ],
});
