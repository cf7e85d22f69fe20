// Leads from an empty venue to one that runs itself. A venue that was set up elsewhere never sees it.

import { tryToGet } from "./api.js";
import { button, card, h, setText } from "./dom.js";
import { edit } from "./edit.js";
import { state, watch } from "./state.js";

const KEPT_AS = "pixelgate-guide";

const STEPS = [
  { title: "Board", view: "setup", kind: "board", verb: "Add a board", done: () => state.layout.boards.length,
    about: "A board drives the LEDs. Plug it in first, or choose the driver “virtual” to try things without one." },
  { title: "Chain", view: "setup", kind: "chain", verb: "Add a chain", done: () => state.layout.chains.length,
    about: "A chain is the run of LEDs on one port of a board. With a console, that is all you need." },
  { title: "Looks", view: "zones/looks", kind: "look", verb: "Make a look", done: ({ shows }) => shows.length,
    about: "A look is a colour, a white or an effect. Make a few for staff to choose from." },
  { title: "Site", view: "zones/schedule", kind: "site", verb: "Set the site", done: ({ time_zone: zone }) => zone,
    about: "The schedule goes by the venue's time zone, and by its place for sunrise and sunset." },
  { title: "Schedule", view: "zones/schedule", kind: "schedule", verb: "Add a window", done: ({ zones }) => zones.some(({ scheduled }) => scheduled),
    about: "A window says what plays when, such as from sunset until 01:00." },
  { title: "Staff", view: "zones/staff", verb: "Let staff in", done: ({ listen }) => listen.on_network && state.session.passwords.includes("operator"),
    about: "Set the two passwords and open the page to phones. Staff then scan the code." },
];

/** A browser may refuse to keep anything, and the guide then lasts until the page is loaded again. */
function kept(value) {
  try {
    if (value) localStorage.setItem(KEPT_AS, value);
    return localStorage.getItem(KEPT_AS);
  } catch {
    return null;
  }
}

export function guide() {
  const links = STEPS.map(({ title, view }) => h("a", { href: `#${view}` }, title));
  const about = h("p");
  const go = button("", () => {
    location.hash = next.view;
    if (next.kind) edit(next.kind);
  }, { class: "primary" });
  const element = card("Set up this venue", button("Hide", end, { class: "corner", "aria-label": "Hide the guide" }),
    h("ol", {}, links.map((link) => h("li", {}, link))), h("div", { class: "next" }, about, go));
  element.classList.add("guide");
  element.hidden = true;
  let [following, ended, reads] = [kept() === "on", false, 0];
  let next;

  function end() {
    [following, ended, element.hidden] = [false, true, true];
    kept("off");
  }

  async function update() {
    if (!state.layout || ended) return;
    following ||= !state.layout.chains.length;
    if (!following) return;
    kept("on");
    const mine = ++reads;
    const answers = await Promise.all(["/shows", "/schedule?days=1", "/zones", "/staff-links"].map(tryToGet));
    if (mine !== reads || ended || answers.includes(null)) return;
    const done = STEPS.map((step) => Boolean(step.done(Object.assign({}, ...answers))));
    if (!(next = STEPS[done.indexOf(false)])) return end();
    links.forEach((link, at) => {
      link.classList.toggle("done", done[at]);
      link.ariaCurrent = STEPS[at] === next ? "step" : null;
    });
    setText(about, next.about);
    setText(go, next.verb);
    element.hidden = false;
  }

  watch(["layout", "session"], update);
  return element;
}
