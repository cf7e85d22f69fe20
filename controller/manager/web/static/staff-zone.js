// One zone on the staff page.

import { ofHex, toHex } from "./colours.js";
import { button, h, keyedList, newId, setText } from "./dom.js";
import { capital } from "./words.js";

// About the time between a moving finger's requests, so that the lights glide after it.
const DRAG_FADE_S = 0.25;
const DAY_MS = 86400000;

/** `change(method, body)` asks the controller, and resolves once the page has been updated. */
export function zoneCard(name, change) {
  let zone, next, sending;

  /** One request at a time; of those that wait, only the newest goes. */
  async function drag(body) {
    next = { ...body, fade_s: DRAG_FADE_S };
    if (sending) return;
    sending = true;
    while (next) {
      const now = next;
      next = null;
      await change("PUT", now);
    }
    sending = false;
  }

  const title = h("h2", { id: newId() });
  const power = button("", () => change("PUT", { on: !zone.on }), { class: "switch", role: "switch", "aria-labelledby": title.id });
  const tiles = h("div", { class: "tiles" });
  const showTiles = keyedList(tiles, ({ show }) => show, ({ show }) => tile(name, show, () => change("PUT", { show })));
  const hue = h("input", { type: "range", class: "hue", min: 0, max: 359, value: 30, "aria-label": "Colour", oninput: () => drag({ colour: ofHue(hue.value) }) });
  const swatch = h("input", { type: "color", value: "#ffa03c", "aria-label": "Any colour", oninput: () => drag({ colour: ofHex(swatch.value) }) });
  const level = h("input", { type: "range", class: "level", min: 0, max: 100, "aria-label": "Brightness", oninput() {
    showLevel(level.value);
    drag({ level: level.value / 100, on: true });
  } });
  const percent = h("span", { class: "percent" });
  const coming = h("p", { class: "quiet" });
  const back = button("Back to the usual", () => change("DELETE"));
  const desk = h("p", { class: "desk" }, "A lighting desk is in charge for now. Your choice shows when it has gone.");

  function showLevel(value) {
    level.value = value;
    level.style.setProperty("--filled", `${value}%`);
    setText(percent, `${value}%`);
  }

  return {
    element: h("section", { class: "card zone", "aria-labelledby": title.id },
      h("div", { class: "line" }, title, power), desk, tiles,
      h("div", { class: "line" }, hue, swatch),
      h("div", { class: "line" }, level, percent),
      h("div", { class: "line" }, coming, back)),
    update(latest) {
      zone = latest;
      setText(title, zone.alone && name === "all" ? "Lights" : capital(name));
      power.ariaChecked = zone.on;
      desk.hidden = !zone.console;
      showTiles(zone.offered.map((show) => ({ show, chosen: zone.on && zone.show?.toLowerCase() === show.toLowerCase() })));
      swatch.classList.toggle("chosen", zone.on && Boolean(zone.colour));
      if (!sending) {
        showLevel(Math.round(zone.level * 100));
        if (zone.colour) [swatch.value, hue.value] = [toHex(zone.colour), toHue(zone.colour) ?? hue.value];
      }
      const news = zone.next && !(zone.source === "schedule" && zone.next.show === zone.show);
      setText(coming, news ? `Next: ${zone.next.show ? capital(zone.next.show) : "off"} ${when(zone.next.at)}` : "");
      back.hidden = !(zone.source === "hand" && zone.scheduled);
      coming.parentNode.hidden = back.hidden && !news;
    },
  };
}

function tile(zone, show, choose) {
  const src = `/api/v1/shows/${encodeURIComponent(show)}/picture?zone=${encodeURIComponent(zone)}`;
  const element = h("button", { type: "button", class: "tile", onclick: choose }, h("img", { src, alt: "", loading: "lazy" }), h("span", {}, capital(show)));
  return { element, update: ({ chosen }) => (element.ariaPressed = chosen) };
}

/** By the venue's clock, which the text has, and not by the phone's. */
function when(iso) {
  const [day, time] = [iso.slice(0, 10), iso.slice(11, 16)];
  const weekday = new Date(`${day}T12:00`).toLocaleDateString("en", { weekday: "long" });
  return Date.parse(iso) - Date.now() < DAY_MS ? `at ${time}` : `on ${weekday} at ${time}`;
}

function ofHue(degrees) {
  const part = (turn) => {
    const sixth = (turn + degrees / 60) % 6;
    return Math.round(2550 * (1 - Math.max(0, Math.min(sixth, 4 - sixth, 1)))) / 10;
  };
  return [part(5), part(3), part(1)];
}

/** Null for a grey. */
function toHue([red, green, blue]) {
  const [most, span] = [Math.max(red, green, blue), Math.max(red, green, blue) - Math.min(red, green, blue)];
  if (!span) return null;
  const sixths = most === red ? (green - blue) / span : most === green ? 2 + (blue - red) / span : 4 + (red - green) / span;
  return Math.round(60 * sixths + 360) % 360;
}
