// Master brightness and blackout.

import { button, card, field, h, setText } from "./dom.js";
import { operate } from "./session.js";
import { state } from "./state.js";

// A status that was already on its way must not pull the slider from under a finger.
const HANDS_OFF_MS = 1200;

export function master() {
  const slider = h("input", { type: "range", min: 0, max: 100, oninput: slide });
  const level = h("strong", { class: "level", "aria-hidden": "true" });
  const toggle = () => operate("PUT", "/blackout", { blackout: !state.status.overrides.blackout });
  const blackout = button("Blackout", toggle, { class: "danger" });
  let sending = false;
  let movedAt = -Infinity;

  /** One request at a time, and then the newest level, so that they cannot arrive out of order. */
  async function slide() {
    setText(level, `${slider.value}%`);
    if (sending) return;
    sending = true;
    for (let sent; sent !== slider.value; ) {
      sent = slider.value;
      if (!(await operate("PUT", "/master", { master: sent / 100 }))) break;
    }
    sending = false;
    movedAt = performance.now();
  }

  const fader = h("div", { class: "fader" }, field("Master brightness", slider), level);
  return {
    element: card("Whole rig", fader, blackout),
    update() {
      const { overrides } = state.status;
      blackout.ariaPressed = overrides.blackout;
      if (sending || performance.now() - movedAt < HANDS_OFF_MS) return;
      slider.value = Math.round(overrides.master * 100);
      setText(level, `${slider.value}%`);
    },
  };
}
