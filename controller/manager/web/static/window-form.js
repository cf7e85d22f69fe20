// The form for one window of the schedule.

import { request } from "./api.js";
import { field, h, setText } from "./dom.js";
import { keyed, openForm } from "./form.js";
import { choiceInput, flagInput, follow, group, numberInput, readAll, select, showInput, sliderInput, tick } from "./inputs.js";
import { DAYS, SUN_EVENTS, clockOf, parseTime, twoDigits } from "./times.js";
import { capital, percent } from "./words.js";

const LEAP_YEAR = 2028;

export async function openWindowForm(forms, table) {
  const [{ shows }, { days: [today] }] = await Promise.all([request("GET", "/shows"), request("GET", "/schedule?days=1")]);
  const isNew = table.index === undefined;
  const hasPlace = forms.tables.site[0]?.values.latitude !== undefined;
  const values = isNew ? { from: hasPlace ? "sunset" : "18:00", until: "23:00" } : { ...table.values, ...forms.respelt.schedule[table.index] };
  const allDay = flagInput("All day", !values.from, false);
  const [from, until] = [["from", "From"], ["until", "Until"]].map(([key, label]) => timeInput(key, label, values[key] ?? "00:00", today));
  const times = h("div", { class: "form wrapping" }, from.element, until.element);
  follow(allDay.element, () => (times.hidden = Boolean(allDay.read())));
  const dates = dateInputs(values);
  const inputs = {
    show: showInput("show", shows, values.show),
    zones: someOf("zones", "Zones", forms.tables.zone.map((zone) => zone.values.name), values.zones, String, "ticks"),
    from: { read: () => (times.hidden ? null : from.read()) },
    until: { read: () => (times.hidden ? null : until.read()) },
    days: someOf("days", "Days on which it starts", DAYS, values.days, capital, "chips"),
    first_date: dates.first,
    last_date: dates.last,
    level: sliderInput("level", "Level", values.level, { min: 0, max: 1, step: 0.01, usual: 1, say: percent }),
    fade_s: numberInput("fade_s", "Fade (seconds)", values.fade_s, "If empty, the zone's own."),
    max_hours: numberInput("max_hours", "Longest (hours)", values.max_hours, "A day on which it would last longer is skipped."),
  };
  inputs.zones.element.hidden = forms.tables.zone.length < 2;
  const more = h("details", { open: ["fade_s", "max_hours"].some((key) => key in values) }, h("summary", {}, "More settings"),
    h("div", { class: "form" }, inputs.fade_s.element, inputs.max_hours.element));
  openForm(forms, "schedule", table, {
    content: [inputs.show.element, inputs.zones.element, times, allDay.element, inputs.days.element, dates.element, inputs.level.element, more],
    read: () => readAll(inputs),
  });
}

/** All of them reads as null. */
function someOf(key, legend, names, given, say, className) {
  const ticks = names.map((name) => tick(say(name), !Array.isArray(given) || given.includes(name)));
  const chosen = () => names.filter((_, at) => ticks[at].control.checked);
  const list = h("div", { class: className }, ticks.map(({ element }) => element));
  follow(list, () => ticks[0]?.control.setCustomValidity(chosen().length ? "" : "Choose at least one."));
  return { element: group(key, legend, list), read: () => (chosen().length === names.length ? null : chosen()) };
}

function timeInput(key, label, value, today) {
  const { clock = "18:00", sun = "", minutes = 0 } = parseTime(value);
  const by = select([["", "A time of day"], ...SUN_EVENTS.map((event) => [event, capital(event)])], sun, { "aria-label": label });
  const time = h("input", { type: "time", value: clock, required: true, "aria-label": `${label}, time` });
  const amount = h("input", { type: "number", min: 0, max: 720, value: Math.abs(minutes), "aria-label": `${label}, minutes` });
  const side = select([["-", "min before"], ["+", "min after"]], minutes > 0 ? "+" : "-", { "aria-label": `${label}, before or after` });
  const [offset, note] = [h("div", { class: "offset" }, amount, side), h("small")];
  const element = group(key, label, by, time, offset, note);
  follow(element, () => {
    time.hidden = time.disabled = Boolean(by.value);
    offset.hidden = amount.disabled = !by.value;
    setText(note, today[by.value] ? `${capital(by.value)} is at ${clockOf(today[by.value])} today.` : "");
  });
  function read() {
    const whole = Number(amount.value);
    if (!by.value) return time.value;
    return whole ? `${by.value}${side.value}${twoDigits(Math.floor(whole / 60))}:${twoDigits(whole % 60)}` : by.value;
  }
  return { element, read };
}

function dateInputs(values) {
  const given = values.first_date ?? values.last_date;
  const kinds = [["always", "All year"], ["yearly", "A season"], ["once", "Fixed dates"]];
  const kind = choiceInput("Dates", kinds, !given ? "always" : given.length === 5 ? "yearly" : "once");
  const months = Array.from({ length: 12 }, (_, month) => [twoDigits(month + 1), new Date(LEAP_YEAR, month).toLocaleDateString("en", { month: "long" })]);
  const [first, last] = [["first_date", "First day"], ["last_date", "Last day"]].map(([key, label]) => {
    const [day, month, year] = String(values[key] ?? "01-01").split("-").reverse();
    const date = h("input", { type: "date", value: year && values[key] });
    const dayOf = select(Array.from({ length: 31 }, (_, at) => [twoDigits(at + 1), at + 1]), day, { "aria-label": `${label}, day` });
    const monthOf = select(months, month, { "aria-label": `${label}, month` });
    const panels = { once: keyed(key, field(label, date)), yearly: group(key, label, h("div", { class: "offset" }, dayOf, monthOf)) };
    follow(kind.element, () => Object.entries(panels).forEach(([name, panel]) => (panel.hidden = name !== kind.read())));
    return { panels: Object.values(panels), read: () => ({ once: date.value, yearly: `${monthOf.value}-${dayOf.value}` })[kind.read()] || null };
  });
  const element = h("fieldset", {}, h("legend", {}, "Dates"), kind.element, h("div", { class: "form wrapping" }, first.panels, last.panels));
  return { element, first, last };
}
