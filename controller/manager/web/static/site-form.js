// The form for the site: the venue's time zone, and its place for the sun's times.

import { field, h } from "./dom.js";
import { keyed, openForm } from "./form.js";
import { numberInput, readAll, select } from "./inputs.js";

const PAIR = /^\s*(-?\d+\.\d+)\s*[,;]?\s+(-?\d+\.\d+)\s*$/;

export function openSiteForm(forms, table) {
  const { values } = table;
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const names = new Set([values.time_zone ?? here, here, ...Intl.supportedValuesOf("timeZone")]);
  const zone = select([...names].sort().map((name) => [name, name.replaceAll("_", " ")]), values.time_zone ?? here);
  // No numeric keypad, as a phone's has no minus.
  const latitude = numberInput("latitude", "Latitude", values.latitude, "Degrees; south is negative.", { inputmode: null });
  const longitude = numberInput("longitude", "Longitude", values.longitude, "Degrees; west is negative.", { inputmode: null });
  latitude.control.addEventListener("paste", (event) => {
    const pair = event.clipboardData.getData("text").match(PAIR);
    if (!pair) return;
    event.preventDefault();
    [, latitude.control.value, longitude.control.value] = pair;
  });
  openForm(forms, "site", table, {
    title: "Site",
    content: [
      keyed("time_zone", field("Time zone", zone, `This device keeps the time of ${here.replaceAll("_", " ")}.`)),
      h("div", { class: "form" }, latitude.element, longitude.element),
      h("p", { class: "quiet" }, "The place is needed only for sunrise and sunset, and the nearest town will do. A map app gives both numbers; paste them into Latitude."),
    ],
    read: () => ({ time_zone: zone.value, ...readAll({ latitude, longitude }) }),
  });
}
