// Shows of every kind: the list to play them from.

import { repeat, tryToGet } from "./api.js";
import { confirmed } from "./dialog.js";
import { button, card, h, setMessage, setText } from "./dom.js";
import { edit } from "./edit.js";
import { fromConsole, fromFile, showPath } from "./new-show.js";
import { finder, pagedList, setState } from "./parts.js";
import { actAs, operate, requestAs } from "./session.js";
import { state, watch } from "./state.js";
import { toast } from "./toast.js";
import { capital, minutes, size, some } from "./words.js";

const REFRESH_MS = 3000;
const complain = ({ message }) => toast(message, "bad");

export function showsView() {
  const [loop, over] = [true, false].map((checked) => h("input", { type: "checkbox", checked }));
  const options = h("div", { class: "row" },
    h("label", { class: "check" }, loop, "Loop"),
    h("label", { class: "check" }, over, "Over the console"));
  const list = pagedList("list shows", 24, ({ name, kind }) => `${kind} ${name}`, row);
  const search = finder("Find a show", update);
  const nothing = h("p", { class: "quiet" });
  let shows, recording;

  async function refresh() {
    shows = (await tryToGet("/shows"))?.shows ?? shows;
    update();
  }

  const library = { refresh, has: (name) => shows?.some((show) => show.name.toLowerCase() === name.toLowerCase()) };
  const [desk, files] = [fromConsole(library), fromFile(library)];

  async function remove(name) {
    if (!(await confirmed(`Delete ${name}?`, "This cannot be undone.", "Delete"))) return;
    await requestAs("admin", "DELETE", showPath(name)).then(refresh, complain);
  }

  function row({ name, kind }) {
    const inVenue = kind === "look" || kind === "playlist";
    const [badge, detail, problem] = [h("span", { class: "state" }), h("small"), h("p", { class: "problem" })];
    const named = (verb) => ({ "aria-label": `${verb} ${name}` });
    const start = () => operate("PUT", "/playing", { name, loop: loop.checked, over_console: over.checked });
    const play = button("Play", start, { class: "primary", ...named("Play") });
    const save = () => actAs("operator", () => h("a", { href: `/api/v1${showPath(name)}`, download: true }).click()).catch(complain);
    return {
      element: h("li", {},
        h("div", {}, h("div", { class: "caption" }, h("h3", {}, name), badge), detail),
        h("div", { class: "row" }, play, inVenue
          ? button("Edit", () => edit(kind, name), named("Edit"))
          : [button("Download", save, named("Download")), button("Delete", () => remove(name), { class: "danger", ...named("Delete") })]),
        problem),
      update(show) {
        setState(badge, standing(name));
        setText(detail, [capital(show.kind), show.seconds && minutes(show.seconds), !inVenue && size(show.bytes)].filter(Boolean).join(" · "));
        setMessage(problem, show.problem ?? "");
        play.disabled = Boolean(show.problem) || name === recording;
      },
    };
  }

  function update() {
    const before = recording;
    recording = state.status.playback.recording?.name;
    if (recording !== before) refresh();
    desk.update();
    const found = search.filter(shows ?? [], ({ name, kind }) => `${name} ${kind}`);
    list.show(found);
    options.hidden = !shows?.length;
    nothing.hidden = !shows || found.length > 0;
    setText(nothing, shows?.length ? "Nothing matches." : "There are no shows yet. Capture, record or upload one, or make a look under Zones.");
  }

  watch(["saved"], refresh);
  const hint = h("p", { class: "quiet" }, "Play covers the whole venue. For when there is no console, choose a show for each ",
    h("a", { href: "#zones" }, "zone"), ", or let the ", h("a", { href: "#zones/schedule" }, "schedule"), " do it.");
  return {
    id: "shows",
    title: "Shows",
    outline: "M7 4.5v15l12-7.5z",
    element: h("div", { class: "columns" },
      card("Shows", options, search.element, nothing, ...list.elements, hint),
      h("div", { class: "stack" }, desk.element, files)),
    update,
    enter: () => repeat(refresh, REFRESH_MS),
  };
}

function standing(name) {
  const { playback: { playing, recording }, chains } = state.status;
  const covered = chains.filter((chain) => chain.stand_in?.toLowerCase() === name.toLowerCase()).map((chain) => chain.name);
  if (recording?.name === name) return ["bad", "Recording"];
  if (playing?.name === name) return ["good", playing.loop && playing.seconds ? "Looping" : "Playing"];
  return covered.length ? ["note", `Stands in on ${some(covered, 2)}`] : ["idle", ""];
}
