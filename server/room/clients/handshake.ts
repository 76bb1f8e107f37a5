import { Encoder, Metadata, Reflection, Schema } from "@colyseus/schema";
import type { Client, Room } from "colyseus";
import type { WireOptions } from "../../../shared/protocol.ts";
import { EntityState, WorldState } from "../../../shared/schema.ts";
import { RATE_FIELDS } from "../../../shared/steady-motion.ts";

// The description of the schema that a client gets on joining. An SDK with generated classes complains of fields that
// it does not know, so each field that an option brings is described only to a client that asks.

function typesOf(structure: object, leftOut: readonly string[] = []): object {
  const fields = Object.values(Reflect.get(structure, Symbol.metadata) as object).filter(
    (field) => field?.name,
  );
  return Object.fromEntries(
    fields.filter(({ name }) => !leftOut.includes(name)).map(({ name, type }) => [name, type]),
  );
}

function handshakeWithout(leftOut: readonly string[]): Uint8Array {
  class Entity extends Schema {}
  Metadata.setFields(Entity, typesOf(EntityState, leftOut));
  class World extends Schema {}
  const entities: object = { entities: { map: Entity } };
  Metadata.setFields(World, { ...typesOf(WorldState, leftOut), ...entities });
  return Reflection.encode(new Encoder(new World()));
}

const handshakes = new Map<string, Uint8Array>();

/** Fields are known by their position, so a client that needs a later one is told of all before it. */
export function handshakeFor({ steadyMotion, textEdits, adaptivePatchRate }: WireOptions = {}): Uint8Array {
  const leftOut = [
    ...(steadyMotion || textEdits ? [] : ["since", ...RATE_FIELDS]),
    ...(textEdits ? [] : ["textEdit"]),
    ...(adaptivePatchRate ? [] : ["patchRate"]),
  ];
  const handshake = handshakes.get(leftOut.join()) ?? handshakeWithout(leftOut);
  handshakes.set(leftOut.join(), handshake);
  return handshake;
}

type Join = (client: Client, context: unknown, options?: { skipHandshake?: boolean }) => Promise<void>;

/** Colyseus does not tell its serializer whom a handshake is for. It reads `skipHandshake` just before, so a getter there can. */
export function beforeHandshake(room: Room, listener: (client: Client) => void): void {
  const join: Join = Reflect.get(room, "_onJoin").bind(room);
  const _onJoin: Join = (client, context, options) =>
    join(client, context, {
      ...options,
      get skipHandshake() {
        listener(client);
        return options?.skipHandshake ?? false;
      },
    });
  Object.assign(room, { _onJoin });
}
