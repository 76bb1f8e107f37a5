import { expect, test } from "vitest";
import { artOf } from "../../server/tiled/load.ts";
import { layer, load, objects, tmx } from "./maps.ts";

const SET = '<tileset firstgid="1" tilewidth="16" tileheight="16"><image source="a.png"/></tileset>';

test("an object takes its visibility and opacity from its template, unless it has its own", () => {
  const body = objects(`
    <object template="hidden.tx" x="0"/>
    <object template="hidden.tx" x="16" visible="1"/>
    <object template="hidden.tx" x="32" visible="1" opacity="0.25"/>`);
  const template = `<template>${SET}<object gid="1" visible="0" opacity="0.5"/></template>`;
  const { map } = load(tmx(layer("1,1,1,1") + body, {}, SET), { "hidden.tx": template });
  expect(artOf(map)?.art.layers[1]?.stamps).toMatchObject([
    { x: 6, opacity: 0.5 },
    { x: 10, opacity: 0.25 },
  ]);
});
