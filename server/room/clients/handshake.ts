import { Encoder, Metadata, Reflection, Schema } from "@colyseus/schema";
import type { Client, Room } from "colyseus";
import { EntityState, WorldState } from "../../../shared/schema.ts";
import { RATE_FIELDS } from "../../../shared/steady-motion.ts";

// The description of the schema that a client gets on joining. An SDK with generated classes complains of fields that
// it does not know, so those of steady motion are described only to a client that asks for it.

function typesOf(structure: object, leftOut: readonly string[] = []): object {
  const fields = Object.values(Reflect.get(structure, Symbol.metadata) as object).filter(
    (field) => field?.name,
  );
  return Object.fromEntries(
    fields.filter(({ name }) => !leftOut.includes(name)).map(({ name, type }) => [name, type]),
  );
}

class PlainEntityState extends Schema {}
Metadata.setFields(PlainEntityState, typesOf(EntityState, ["since", ...RATE_FIELDS]));

class PlainWorldState extends Schema {}
const plainEntities: object = { entities: { map: PlainEntityState } };
Metadata.setFields(PlainWorldState, { ...typesOf(WorldState), ...plainEntities });

export const PLAIN_HANDSHAKE = Reflection.encode(new Encoder(new PlainWorldState()));
export const STEADY_HANDSHAKE = Reflection.encode(new Encoder(new WorldState()));

type Join = (client: Client, context: unknown, options?: { skipHandshake?: boolean }) => Promise<void>;

/** Colyseus does not tell its serializer whom a handshake is for. It reads `skipHandshake` just before, which does. */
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
