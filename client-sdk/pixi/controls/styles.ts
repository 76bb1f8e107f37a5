/** Put first in the page's head, so that a rule of the page's own wins over one of the same weight. */
export const STYLES = `
.keelson-hud { position: fixed; inset: 0; pointer-events: none; user-select: none; }
.keelson-hud, .keelson-ask { color: #fff6e0; font: 14px / 1.35 system-ui, sans-serif; }
.keelson-hud * { box-sizing: border-box; }
.keelson-bar {
  position: absolute; inset: auto 12px 8px; display: flex; flex-direction: column; gap: 4px; align-items: center;
  max-height: calc(100% - 16px);
}
.keelson-notice {
  margin: 0 0 4px; padding: 8px 16px; border-radius: 20px; background: #b8392a; font-weight: 700; text-align: center;
  opacity: 0; transition: opacity 0.2s;
}
.keelson-notice[data-tone="good"] { background: #24734a; }
.keelson-notice[data-shown] { opacity: 1; }
.keelson-offers, .keelson-pockets { display: flex; gap: 6px; max-width: 100%; overflow: auto; scrollbar-width: thin; }
.keelson-offers { flex-wrap: wrap; justify-content: center; }
/* The pockets are always as tall, so that picking something up moves no button. */
.keelson-pockets { flex: none; height: 60px; padding: 4px; }
.keelson-bar > [data-scrolls] { pointer-events: auto; }
.keelson-bar > [data-scrolls] > * { touch-action: pan-x pan-y; }
.keelson-bar button > * { pointer-events: none; }
.keelson-gap { padding: 0; border: 0; opacity: 0; pointer-events: auto; touch-action: none; }
.keelson-offer, .keelson-slot {
  border-radius: 10px; color: inherit; font: inherit; font-weight: 700; cursor: pointer; pointer-events: auto;
  touch-action: none;
}
.keelson-offer {
  display: flex; gap: 8px; align-items: center; padding: 7px 14px 8px; border: 1px solid #ffffff24;
  background: #14293ce0;
}
.keelson-offer:hover { background: #27506f; }
.keelson-offer kbd {
  min-width: 22px; margin-left: -6px; padding: 1px 6px; border-radius: 6px; background: #fff6e0; color: #14293c;
  font: 800 12px / 19px system-ui, sans-serif; box-shadow: 0 2px #0005;
}
.keelson-offer[data-key="E"] { border-color: #ffc947; }
.keelson-offer[data-key="E"] kbd { background: #ffc947; }
.keelson-slot {
  position: relative; width: 52px; min-width: 32px; max-height: 52px; padding: 3px; border: 2px solid #14293c60; background: #fff6e0e0;
  color: #14293c; font-size: 10px; line-height: 1.1; overflow-wrap: anywhere;
}
.keelson-slot:hover { background: #fff; }
.keelson-slot:disabled { background: #fff6e050; cursor: default; }
.keelson-slot[aria-pressed="true"] { border-color: #14293c; background: #ffc947; translate: 0 -4px; }
.keelson-slot :is(canvas, img) { display: block; width: 100%; height: 100%; object-fit: contain; }
.keelson-slot kbd {
  position: absolute; top: 1px; left: 3px; min-width: 0; padding: 0; background: none; box-shadow: none;
  font: 800 10px system-ui, sans-serif; opacity: 0.7;
}
.keelson-slot b {
  position: absolute; right: -3px; bottom: -3px; padding: 0 5px; border-radius: 8px; background: #14293c;
  color: #fff6e0; font-size: 12px; line-height: 1.35;
}
.keelson-stick {
  position: absolute; bottom: 112px; left: 12px; display: none; place-items: center; width: 120px; height: 120px;
  border: 2px solid #fff8; border-radius: 50%; background: #14293c55; pointer-events: auto; touch-action: none;
}
.keelson-knob { width: 44%; height: 44%; border-radius: 50%; background: #fff6e0; box-shadow: 0 3px #0004; }
.keelson-ask { margin: auto; padding: 16px; border: 1px solid #ffffff24; border-radius: 12px; background: #14293c; }
.keelson-ask :is(form, label) { display: grid; gap: 8px; }
.keelson-ask :is(input, button) { padding: 6px 8px; font: inherit; }

@media (width < 480px), (height < 480px) {
  .keelson-offers, .keelson-pockets { gap: 3px; }
  .keelson-pockets { height: 42px; }
  .keelson-slot { width: 34px; min-width: 26px; padding: 1px; }
  .keelson-offer { gap: 5px; padding: 2px 6px 3px 9px; font-size: 12px; }
  .keelson-notice { margin: 0; padding: 4px 10px; border-radius: 12px; font-size: 13px; line-height: 1.2; }
}

.keelson-touch .keelson-stick { display: grid; }
.keelson-touch .keelson-bar kbd { display: none; }
/* Two columns of equal buttons, filled from the corner under the right thumb. */
.keelson-touch .keelson-offers {
  flex-flow: row-reverse wrap-reverse; gap: 4px; align-content: flex-start; align-self: end;
  justify-content: flex-start; width: min(100% - 128px, 280px); min-height: 120px;
}
.keelson-touch .keelson-offers > * { flex: 0 0 calc(50% - 2px); min-width: 0; }
.keelson-touch .keelson-offer {
  justify-content: center; min-height: 44px; padding: 1px 5px; font-size: 13px; line-height: 1.05; white-space: normal;
  overflow-wrap: anywhere;
}
.keelson-touch .keelson-offer[data-key="E"] { background: #ffc947; color: #14293c; }
.keelson-touch .keelson-pockets { flex-wrap: wrap-reverse; gap: 4px; align-content: flex-start; width: 100%; height: 100px; }
.keelson-touch .keelson-slot { width: 44px; min-width: 32px; height: 44px; padding: 1px; }

/* On a phone that is held sideways, the stick and the offers take the corners, and the notice goes between them. */
@media (height < 480px) {
  .keelson-touch .keelson-stick { bottom: 8px; left: 8px; width: 100px; height: 100px; }
  .keelson-touch .keelson-bar { inset: auto 6px 2px 112px; gap: 0; }
  .keelson-touch .keelson-offers { width: var(--keelson-offers-width); min-height: 0; }
  .keelson-touch .keelson-offer { font-size: 12px; }
  .keelson-touch .keelson-pockets { flex-wrap: nowrap; height: 48px; }
  .keelson-touch .keelson-slot { height: 40px; }
  .keelson-touch .keelson-notice {
    position: absolute; inset: auto calc(var(--keelson-offers-width) + 6px) 48px 0; width: fit-content;
    margin: 0 auto; font-size: 12px;
  }
  :root { --keelson-offers-width: clamp(204px, 32vw, 280px); }
}
`;
