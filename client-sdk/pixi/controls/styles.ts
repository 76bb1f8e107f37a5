/** Put first in the page's head, so that a rule of the page's own wins over one of the same weight. */
export const STYLES = `
.keelson-hud { position: fixed; inset: 0; pointer-events: none; user-select: none; }
.keelson-hud, .keelson-ask { color: #fff6e0; font: 14px / 1.35 system-ui, sans-serif; }
.keelson-hud * { box-sizing: border-box; }
.keelson-bar { position: absolute; inset: auto 12px 12px; display: grid; gap: 8px; justify-items: center; }
.keelson-notice {
  margin: 0; padding: 8px 16px; border-radius: 20px; background: #b8392a; font-weight: 700; text-align: center;
  opacity: 0; transition: opacity 0.2s;
}
.keelson-notice[data-tone="good"] { background: #24734a; }
.keelson-notice[data-shown] { opacity: 1; }
.keelson-offers, .keelson-pockets { display: flex; flex-wrap: wrap; gap: 6px; justify-content: center; }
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
  position: relative; width: 52px; height: 52px; padding: 3px; border: 2px solid #14293c60; background: #fff6e0e0;
  color: #14293c; font-size: 10px; line-height: 1.1; overflow-wrap: anywhere;
}
.keelson-slot:hover { background: #fff; }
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
  position: absolute; bottom: 72px; left: 16px; display: none; place-items: center; width: 128px; height: 128px;
  border: 2px solid #fff8; border-radius: 50%; background: #14293c55; pointer-events: auto; touch-action: none;
}
.keelson-knob { width: 56px; height: 56px; border-radius: 50%; background: #fff6e0; box-shadow: 0 3px #0004; }
@media (height < 480px) { .keelson-stick { bottom: 16px; } }
.keelson-ask { margin: auto; padding: 16px; border: 1px solid #ffffff24; border-radius: 12px; background: #14293c; }
.keelson-ask :is(form, label) { display: grid; gap: 8px; }
.keelson-ask :is(input, button) { padding: 6px 8px; font: inherit; }

.keelson-touch .keelson-stick { display: grid; }
.keelson-touch .keelson-bar kbd { display: none; }
.keelson-touch .keelson-offers {
  flex-flow: column-reverse; align-items: end; justify-content: start; justify-self: end;
  max-width: calc(100% - 140px); min-height: 136px;
}
.keelson-touch .keelson-pockets { flex-wrap: nowrap; max-width: 100%; }
.keelson-touch .keelson-offer { min-height: 44px; padding: 8px 16px; white-space: normal; }
.keelson-touch .keelson-offer[data-key="E"] { background: #ffc947; color: #14293c; }
.keelson-touch .keelson-slot { width: 46px; min-width: 0; height: 46px; padding: 1px; }
`;
