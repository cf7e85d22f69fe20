// Test patterns on a chain, a board or everything.

import { button, card, field, h, keyedList, optionList, setText } from "./dom.js";
import { master } from "./master.js";
import { patternName, patternReading, patternUse } from "./patterns.js";
import { picture } from "./picture.js";
import { operate } from "./session.js";
import { state } from "./state.js";
import { toast } from "./toast.js";

const DURATIONS = [[60, "1 min"], [300, "5 min"], [1800, "30 min"]];

// A target is known by its path in the API; that of everything is empty.
const boardPath = (name) => `/boards/${encodeURIComponent(name)}`;
const chainPath = (name) => `/chains/${encodeURIComponent(name)}`;

export function testView() {
  const [boardGroup, chainGroup] = ["Boards", "Chains"].map((label) => h("optgroup", { label }));
  const [showBoards, showChains] = [boardGroup, chainGroup].map(optionList);
  const target = h("select", { onchange: update }, h("option", { value: "" }, "Everything"), boardGroup, chainGroup);
  const duration = h("select", {}, DURATIONS.map(([value, text]) => h("option", { value, selected: value === 300 }, text)));
  const buttons = h("div", { class: "patterns" });
  const showButtons = keyedList(buttons, (pattern) => pattern, patternButton);
  const reading = h("p", { class: "quiet", role: "status" });
  const blink = button("Blink the board's own LED", identifyBoard);
  const [leds, levels] = [picture(), master()];
  let layout, running;

  const isTarget = (chain) => ["", boardPath(chain.board), chainPath(chain.name)].includes(target.value);
  const start = (pattern) => operate("PUT", `${target.value}/pattern`, { pattern, seconds: Number(duration.value) });
  const stop = (path = target.value) => operate("DELETE", `${path}/pattern`);

  function patternButton(pattern) {
    const face = [h("span", { class: "swatch", "data-pattern": pattern }), patternName(pattern), h("small", {}, patternUse(pattern))];
    const element = button(face, () => (running === pattern ? stop() : start(pattern)));
    return { element, update: () => (element.ariaPressed = running === pattern) };
  }

  async function identifyBoard() {
    const answer = await operate("POST", `${target.value}/identify`);
    if (answer) toast(`It blinks for ${answer.seconds} seconds.`);
  }

  /** Goes to a neighbouring chain, and takes a running pattern along. */
  async function walk(steps) {
    const paths = layout.chains.map(({ name }) => chainPath(name));
    if (!paths.length) return;
    const [from, pattern] = [target.value, running];
    const at = paths.indexOf(from);
    target.value = at < 0 ? paths.at(Math.min(steps, 0)) : paths.at((at + steps) % paths.length);
    if (!pattern) update();
    else if (await stop(from)) await start(pattern);
  }

  function update() {
    if (layout !== state.layout) {
      layout = state.layout;
      showBoards(layout.boards.map(({ name }) => [boardPath(name), `Board ${name}`]));
      showChains(layout.chains.map(({ name, board, port }) => [chainPath(name), `${name} (${board}, port ${port})`]));
    }
    const shown = new Set(state.status.chains.filter(isTarget).map(({ pattern }) => pattern));
    running = shown.size === 1 ? [...shown][0] : null;
    showButtons(layout.patterns);
    setText(reading, patternReading(running) || "A pattern replaces the console's picture, within the power limits.");
    blink.hidden = !layout.boards.some(({ name, driver }) => driver === "usb" && boardPath(name) === target.value);
    leds.update(isTarget);
    levels.update();
  }

  const choices = h("div", { class: "target" }, field("Show on", target), field("Stop after", duration));
  const walking = h("div", { class: "row even" }, button("Previous chain", () => walk(-1)), button("Next chain", () => walk(1)));
  const controls = h("div", { class: "stack" }, card("Test pattern", choices, buttons, walking, blink, reading), levels.element);
  return {
    id: "test",
    title: "Test",
    outline: "M9 18h6M10 21h4M12 3a6 6 0 0 0-4 10.5c.7.7 1 1.5 1 1.5h6s.3-.8 1-1.5A6 6 0 0 0 12 3z",
    element: h("div", { class: "columns controls-first" }, controls, leds.element),
    update,
    enter([chain]) {
      if (!layout.chains.some(({ name }) => name === chain)) return;
      target.value = chainPath(chain);
      update();
    },
  };
}
