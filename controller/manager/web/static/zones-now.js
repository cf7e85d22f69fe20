// What each zone plays now, and why, with the staff page's controls.

import { repeat, tryToGet } from "./api.js";
import { button, h, keyedList, setMessage } from "./dom.js";
import { edit } from "./edit.js";
import { setState } from "./parts.js";
import { operate } from "./session.js";
import { zoneCard } from "./staff-zone.js";
import { state } from "./state.js";
import { some } from "./words.js";

const REFRESH_MS = 1000;
const SHOWS_EVERY = 5;

export function nowPart() {
  const cards = h("div", { class: "zone-cards" });
  // By generation too, since an edit may have changed the pictures.
  const show = keyedList(cards, ({ name }) => `${state.layout.generation} ${name}`, ({ name }) => adminCard(name, (...request) => change(name, ...request)));
  let [zones, offered, polls, changes] = [[], [], 0, 0];

  const draw = () => show(zones.map((zone) => ({ ...zone, offered, alone: zones.length === 1 })));

  async function poll() {
    const before = changes;
    const [library, answer] = await Promise.all([polls++ % SHOWS_EVERY ? null : tryToGet("/shows"), tryToGet("/zones")]);
    if (library) offered = library.shows.filter(({ problem }) => !problem).map(({ name }) => name);
    // An answer from before a tap would undo the tap on the screen.
    if (answer && before === changes) zones = answer.zones;
    draw();
  }

  async function change(name, method, body) {
    changes++;
    const zone = await operate(method, `/zones/${encodeURIComponent(name)}`, body);
    changes++;
    zones = zones.map((each) => (zone && each.name === name ? zone : each));
    draw();
  }

  function refresh() {
    polls = 0;
    return poll();
  }

  return {
    element: h("div", { class: "stack" }, cards,
      h("div", { class: "row" }, button("Add zone", () => edit("zone")), h("small", {}, "A zone is a group of chains with its own show and level."))),
    enter() {
      polls = 0;
      return repeat(poll, REFRESH_MS);
    },
    refresh,
  };
}

function adminCard(name, change) {
  const card = zoneCard(name, change);
  const [standing, problem, chains] = [h("span", { class: "state" }), h("p", { class: "problem" }), h("small")];
  const release = button("Release", () => change("DELETE"), { "aria-label": `Release ${name}` });
  const open = button("Edit", () => edit("zone", name), { "aria-label": `Edit zone ${name}` });
  card.element.firstChild.after(standing, problem);
  card.element.append(h("div", { class: "line foot" }, chains, release, open));
  return {
    element: card.element,
    update(zone) {
      card.update(zone);
      setState(standing, standingOf(zone));
      setMessage(problem, zone.problem ?? "");
      setMessage(chains, zone.chains.length ? `Chains: ${some(zone.chains)}` : "No chains yet");
      release.hidden = zone.source !== "hand" || zone.scheduled;
    },
  };
}

function standingOf({ show, colour, on, source, scheduled, console: taken }) {
  const what = on ? (show ?? (colour && "a colour")) : null;
  if (taken) return ["note", `A console has it${what ? `; then ${what}` : ""}`];
  if (source === "hand") return what ? ["good", `Playing ${what}, chosen by hand`] : ["idle", "Switched off by hand"];
  if (what) return ["good", `Playing ${what}, by the schedule`];
  return ["idle", scheduled ? "Dark, by the schedule" : "Nothing chosen"];
}
