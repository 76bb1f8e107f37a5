import { connect } from "keelson/client";

const game = await connect(new URL(".", location.href).href);
document.body.textContent = `Connected as entity ${game.me.id}.`;
