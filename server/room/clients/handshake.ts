import { Encoder, Metadata, Reflection, Schema } from "@colyseus/schema";
import type { Client, Room } from "colyseus";
import type { WireOptions } from "../../../shared/protocol.ts";
import { EntityState, WorldState } from "../../../shared/schema.ts";
import { RATE_FIELDS } from "../../../shared/steady-motion.ts";

// The description of the schema that a client gets on joining. An SDK with generated classes complains of fields that
// it does not know, so each field that an option brings is described only to a client that asks.

interface Description {
  leftOut: readonly string[];
  /** Whether a quantized field is described as the integer that carries it, for an SDK that cannot scale it. */
  asIntegers: boolean;
}

function typesOf(structure: object, { leftOut, asIntegers }: Description): object {
  const fields = Object.values(Reflect.get(structure, Symbol.metadata) as object).filter(
    (field) => field?.name && !leftOut.includes(field.name),
  );
  return Object.fromEntries(
    fields.map(({ name, type }) => [name, asIntegers && type.quantized ? type.quantized.wire : type]),
  );
}

function encodeHandshake(description: Description): Uint8Array {
  class Entity extends Schema {}
  Metadata.setFields(Entity, typesOf(EntityState, description));
  class World extends Schema {}
  const entities: object = { entities: { map: Entity } };
  Metadata.setFields(World, { ...typesOf(WorldState, description), ...entities });
  return Reflection.encode(new Encoder(new World()));
}

function descriptionFor(wants: WireOptions): Description {
  // The generated classes have every field, and an SDK may compare them with the handshake.
  if (wants.portableSchema) return { leftOut: [], asIntegers: true };
  // Fields are known by their position, so a client that needs a later one is told of all before it.
  const leftOut = [
    ...(wants.steadyMotion || wants.textEdits ? [] : ["since", ...RATE_FIELDS]),
    ...(wants.textEdits ? [] : ["textEdit"]),
    ...(wants.adaptivePatchRate ? [] : ["patchRate"]),
  ];
  return { leftOut, asIntegers: false };
}

const handshakes = new Map<string, Uint8Array>();

export function handshakeFor(wants: WireOptions = {}): Uint8Array {
  const description = descriptionFor(wants);
  const key = JSON.stringify(description);
  const handshake = handshakes.get(key) ?? encodeHandshake(description);
  handshakes.set(key, handshake);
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
