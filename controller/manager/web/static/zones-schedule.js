// The schedule in the Zones view: the week, the windows in their order, and the site.

import { repeat, tryToGet } from "./api.js";
import { button, card, h, optionList, setText } from "./dom.js";
import { edit } from "./edit.js";
import { orderButtons } from "./parts.js";
import { hasPassword, logIn, may, whyNot } from "./session.js";
import { state } from "./state.js";
import { SUN_EVENTS, clockOf, daysAfter, sayDate, sayDays, sayTime } from "./times.js";
import { toast } from "./toast.js";
import { change } from "./venue.js";
import { weekRows } from "./week.js";
import { capital, percent, some } from "./words.js";

const REFRESH_MS = 60000;
const MOST_LANES = 4;

export function schedulePart() {
  let schedule, forms, from, today;
  let reads = 0;

  const week = h("ul", { class: "week" });
  const zone = h("select", { "aria-label": "Zone", onchange: drawWeek });
  const showZones = optionList(zone);
  const turn = (days) => () => {
    from = days && schedule ? daysAfter(schedule.days[0].date, days) : null;
    refresh();
  };
  const paging = h("div", { class: "row corner" },
    button("‹", turn(-7), { "aria-label": "The week before" }), button("Today", turn(0)), button("›", turn(7), { "aria-label": "The week after" }));
  const legend = h("small");
  const windows = h("ol", { class: "list windows" });
  const about = h("p", { class: "quiet" });
  const unlock = button("Log in as admin", () => logIn("admin"));
  const add = button("Add window", () => edit(today?.time_zone ? "schedule" : "site"), { class: "corner" });
  const [where, sun] = [h("p"), h("ul", { class: "sun" })];
  const site = card("Site", button("Edit", () => edit("site"), { class: "corner", "aria-label": "Edit the site" }), where, sun);

  async function refresh() {
    const mine = ++reads;
    const answers = await Promise.all([tryToGet("/schedule"), from && tryToGet(`/schedule?from=${from}`), may("admin") && tryToGet("/venue/forms")]);
    if (mine !== reads || !answers[0]) return;
    [today, schedule, forms] = [answers[0], answers[1] || answers[0], answers[2]];
    drawWeek();
    drawWindows();
    drawSite();
  }

  function drawWeek() {
    const names = [...new Set([...schedule.earlier, ...schedule.spans].map((span) => span.zone))];
    showZones([...(names.length > MOST_LANES ? [] : [["", "All zones"]]), ...names.map((name) => [name, name])]);
    zone.hidden = names.length < 2;
    week.replaceChildren(...weekRows(schedule, zone.value ? [zone.value] : names, state.layout.generation, (index) => edit("schedule", index)));
    const daylight = schedule.days.some((day) => day.sunrise || day.sun_stays) ? " The lighter band is daylight." : "";
    const lanes = names.length > 1 && !zone.value ? `Each day has a row for ${names.join(", then ")}. ` : "";
    setText(legend, (names.length ? `${lanes}A zone is dark outside its windows.` : "Nothing is scheduled on these days.") + daylight);
  }

  function drawWindows() {
    const tables = forms ? forms.tables.schedule : [];
    const focused = windows.contains(document.activeElement) && document.activeElement.ariaLabel;
    windows.replaceChildren(...tables.map(({ index, values }) => windowRow({ ...values, ...forms.respelt.schedule[index] }, index, tables.length)));
    if (focused) windows.querySelector(`[aria-label="${focused}"]`)?.focus();
    unlock.hidden = may("admin") || !hasPassword("admin");
    setText(add, today.time_zone ? "Add window" : "Set the site first");
    const advice = tables.length ? "Where windows overlap, the one higher up wins." : "A window plays a show at set times, such as from sunset until 01:00.";
    setText(about, may("admin") ? advice : whyNot("admin"));
  }

  function windowRow(values, index, total) {
    const { show, zones, from: start, until, days, first_date: first, last_date: last, level = 1 } = values;
    const dates = [first && `from ${sayDate(first)}`, last && `to ${sayDate(last)}`].filter(Boolean).join(" ");
    const detail = [sayDays(days), dates, Array.isArray(zones) && some(zones), level < 1 && percent(level)];
    const move = (_, to) => change("Moved.", "POST", `/schedule/${index}/move`, { to }, forms.etag).catch(({ message }) => {
      toast(message, "bad");
      refresh();
    });
    return h("li", {},
      h("div", {}, h("h3", {}, `${index + 1}. ${show}`), h("p", {}, start ? capital(`${sayTime(start)} until ${sayTime(until)}`) : "All day"), h("small", {}, detail.filter(Boolean).join(" · "))),
      h("div", { class: "order" }, total > 1 ? orderButtons(`window ${index + 1}`, index, total, move) : [],
        button("Edit", () => edit("schedule", index), { "aria-label": `Edit window ${index + 1}` })));
  }

  function drawSite() {
    const [day] = today.days;
    const events = SUN_EVENTS.filter((event) => day[event]);
    const stays = { up: " The sun does not set today.", down: " The sun does not rise today." }[day.sun_stays];
    const more = stays ?? (events.length ? "" : " Add the place to use sunrise and sunset.");
    setText(where, today.time_zone ? `It is ${clockOf(today.now)} in ${today.time_zone.replaceAll("_", " ")}.${more}` : "A schedule needs the venue's time zone.");
    sun.replaceChildren(...events.map((event) => h("li", {}, h("small", {}, capital(event)), h("strong", {}, clockOf(day[event])))));
  }

  return {
    element: h("div", { class: "columns schedule" },
      card("The week", paging, zone, week, legend),
      h("div", { class: "stack" }, card("Windows", add, windows, about, unlock), site)),
    enter: () => repeat(refresh, REFRESH_MS),
    refresh,
  };
}
