// A look or playlist that is not saved yet, moving on the venue's map. The controller paints it.

import { request } from "./api.js";
import { button, h, setText } from "./dom.js";
import { fromBase64, ledMap } from "./led-map.js";

const FRAME_MS = 40;
const IDLE_MS = 150;
const RETRY_MS = 1000;
const LONGEST_STEP_S = 0.25;
const LONGEST_HOLD_S = 3;

/**
 * `read()` gives the draft's keys. The preview keeps its own time and runs it at the look's speed,
 * so the picture does not jump when that changes. Call `start` with the dialog that it is in.
 */
export function preview(kind, read) {
  const map = ledMap("Preview");
  const note = h("small");
  let paused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const pause = button("", () => label((paused = !paused)));
  const label = () => setText(pause, paused ? "Play" : "Pause");
  let [seconds, generation, asked] = [0, null, null];

  /** Returns how long to wait. */
  async function step(passed) {
    const { speed, ...values } = read();
    const moves = !paused && (kind === "playlist" || values.effect);
    pause.hidden = kind === "look" && !values.effect;
    if (moves) seconds += passed * (speed ?? 1);
    const key = JSON.stringify([values, seconds]);
    if (key === asked || document.hidden) return IDLE_MS;
    try {
      const frame = await request("POST", "/venue/preview", { kind, values, seconds, generation });
      if (frame.places) map.place(frame.places);
      map.draw(fromBase64(frame.colours));
      [generation, asked] = [frame.generation, key];
      setText(note, kind === "look" ? "Preview. The lights do not change." : followCue(frame.cue));
      return FRAME_MS;
    } catch ({ message, faults }) {
      setText(note, faults?.length ? "No preview until the settings are complete." : message);
      return RETRY_MS;
    }
  }

  function followCue(cue) {
    if (!cue) seconds = 0;
    else if (seconds > cue.start + (cue.start ? cue.fade_s : 0) + LONGEST_HOLD_S) seconds = cue.end;
    return cue ? `Preview: ${cue.show}. Each entry is cut short here.` : "The playlist has ended.";
  }

  async function start(dialog) {
    for (let before = performance.now(); dialog.open;) {
      const now = performance.now();
      const wait = await step(Math.min(LONGEST_STEP_S, (now - before) / 1000));
      before = now;
      await new Promise((resolve) => setTimeout(resolve, now + wait - performance.now()));
    }
  }

  label();
  return { element: h("div", { class: "preview" }, map.element, note, pause), start };
}
