// The diagnosis: what is wrong and what to do, worst first.

import { h, setMessage, setText } from "./dom.js";
import { pagedList, setState } from "./parts.js";
import { state, watch } from "./state.js";
import { count } from "./words.js";

const SEVERITIES = { error: ["bad", "Problem"], warning: ["warn", "Warning"], info: ["note", "Note"] };
const HAVE_BANNERS = ["blackout", "master", "pattern", "show_over_console"];

const listed = () => state.status.findings.filter(({ code }) => !HAVE_BANNERS.includes(code));

/** The diagnosis in two words, for the header. */
export function verdict() {
  const element = h("a", { class: "state", href: "#live", "aria-live": "polite" });
  setState(element, ["idle", "Connecting…"]);
  watch(["status", "reachable"], () => setState(element, state.reachable ? summary() : ["bad", "Unreachable"]));
  return element;
}

function summary() {
  const tally = (wanted) => listed().filter(({ severity }) => severity === wanted).length;
  if (tally("error")) return ["bad", count(tally("error"), "problem")];
  if (tally("warning")) return ["warn", count(tally("warning"), "warning")];
  const { blackout, master, patterns } = state.status.overrides;
  const overridden = blackout || master < 1 || patterns.length || state.status.playback.playing?.over_console;
  return overridden ? ["warn", "Overridden"] : ["good", "No problems"];
}

export function findings() {
  const list = pagedList("notices findings", 3, ({ key }) => key, finding);
  const element = h("section", { class: "stack", "aria-label": "Diagnosis" }, list.elements);
  return {
    element,
    update() {
      element.hidden = !listed().length;
      list.show(listed().map((found, key) => ({ ...found, key })));
    },
  };
}

function finding() {
  const [badge, problem, remedy] = [h("span", { class: "state" }), h("strong"), h("p")];
  const element = h("li", { class: "notice" }, badge, problem, remedy);
  return {
    element,
    update(found) {
      const [tone, word] = SEVERITIES[found.severity];
      element.dataset.tone = tone;
      setText(badge, `${word} · ${found.subject}`);
      setMessage(problem, found.problem);
      setMessage(remedy, found.remedy);
    },
  };
}
