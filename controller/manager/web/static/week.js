// The schedule's week: a row for each day, from midnight to midnight, with the night shaded.

import { h } from "./dom.js";
import { showPicture } from "./parts.js";
import { clockOf, sayDate, twoDigits } from "./times.js";
import { percent } from "./words.js";

const HOURS = [0, 6, 12, 18, 24];

/** How far through `date` a time is, from 0 to 1. */
function shareOf(iso, date) {
  const [day, [hours, minutes]] = [iso.slice(0, 10), clockOf(iso).split(":")];
  return day === date ? (hours * 60 + Number(minutes)) / 1440 : Number(day > date);
}

function placed(element, from, to) {
  element.style.left = `${from * 100}%`;
  element.style.width = `${(to - from) * 100}%`;
  return element;
}

/** The rows for a Schedule of the API, with a lane for each of `zones`. `open` gets a window's index. */
export function weekRows({ now, days, spans, earlier }, zones, generation, open) {
  function bar(span, date) {
    const [from, to] = [shareOf(span.start, date), shareOf(span.end, date)];
    if (to <= from) return null;
    const what = `${zones.length > 1 ? `${span.zone}: ` : ""}${span.show}`;
    const times = `${clockOf(span.start)}–${clockOf(span.end)}`;
    const title = `${what}, ${times}${span.level < 1 ? `, at ${percent(span.level)}` : ""}`;
    const words = h("span", {}, h("b", {}, span.show), ` ${times}`);
    return placed(h("button", { type: "button", title, "aria-label": title, onclick: () => open(span.window) }, showPicture(span.show, generation), words), from, to);
  }

  const rows = days.map((day) => {
    const today = now.startsWith(day.date);
    const lanes = zones.map((zone) => h("div", { class: "lane" }, [...earlier, ...spans].filter((span) => span.zone === zone).map((span) => bar(span, day.date))));
    const marker = today && placed(h("i", { class: "now" }), shareOf(now, day.date), shareOf(now, day.date));
    return h("li", { class: today && "today" },
      h("h3", {}, sayDate(day.date, { weekday: "short", day: undefined, month: undefined, year: undefined }), h("small", {}, sayDate(day.date, { year: undefined }))),
      h("div", { class: "track" }, daylight(day).map((part) => placed(h("i", { class: "day" }), ...part)), lanes, marker));
  });
  const axis = h("div", { class: "hours" }, HOURS.map((hour) => h("span", {}, twoDigits(hour))));
  return [h("li", { "aria-hidden": "true" }, h("span"), axis), ...rows];
}

function daylight({ date, sunrise, sunset, sun_stays: stays }) {
  if (!sunrise && !sunset) return stays === "up" ? [[0, 1]] : [];
  const [up, down] = [sunrise ? shareOf(sunrise, date) : 0, sunset ? shareOf(sunset, date) : 1];
  return up <= down ? [[up, down]] : [[0, down], [up, 1]];
}
