// Making a show: from what the console sends, or from a file.

import { request, upload } from "./api.js";
import { confirmed } from "./dialog.js";
import { button, card, field, h, setMessage } from "./dom.js";
import { actAs } from "./session.js";
import { state } from "./state.js";
import { toast } from "./toast.js";

const LENGTHS = [["", "By hand"], [10, "10 s"], [60, "1 min"], [300, "5 min"], [1800, "30 min"]];

export const showPath = (name) => `/shows/${encodeURIComponent(name)}`;

const TAKEN = 409;

/** Calls `send(replace)`, having asked first if the name is taken. Resolves to its answer, or null. */
async function keep(library, name, role, problem, send, replace = Boolean(library.has(name))) {
  setMessage(problem, "");
  if (replace && !(await confirmed(`Replace ${name}?`, "The show that has this name is lost.", "Replace"))) return null;
  try {
    const answer = await actAs(replace ? "admin" : role, () => send(replace));
    await library.refresh();
    return answer;
  } catch ({ message, status }) {
    // The list may have it under another spelling, since not every name can be a file's.
    if (status === TAKEN && !replace && message.includes("Replace it")) return keep(library, name, role, problem, send, true);
    setMessage(problem, message);
    return null;
  }
}

const problemLine = () => h("p", { class: "problem", "aria-live": "polite" });

export function fromConsole(library) {
  const input = h("input", { required: true, autocomplete: "off" });
  const length = h("select", {}, LENGTHS.map(([value, text]) => h("option", { value }, text)));
  const problem = problemLine();

  async function make(method, path, done, more) {
    const name = input.value.trim();
    if (!input.reportValidity()) return;
    if (!(await keep(library, name, "operator", problem, (replace) => request(method, path, { name, replace, ...more })))) return;
    input.value = "";
    toast(`${done} ${name}.`);
  }

  const capture = button("Capture scene", () => make("POST", "/capture", "Captured"));
  const record = button("Record", () => make("PUT", "/recording", "Recording", { seconds: Number(length.value) || null }));
  return {
    element: card("From the console",
      h("p", { class: "quiet" }, "A scene keeps the present picture. A recording keeps every frame, with its timing."),
      h("div", { class: "naming" }, field("Show name", input), field("End recording", length)),
      h("div", { class: "row even" }, capture, record),
      problem),
    update: () => (record.disabled = Boolean(state.status.playback.recording)),
  };
}

export function fromFile(library) {
  // No `accept`: iOS greys out every file whose suffix it does not know.
  const chooser = h("input", { type: "file", hidden: true, onchange: send });
  const choose = button("Upload a file", () => chooser.click());
  const bar = h("div", { class: "bar", role: "progressbar", "aria-label": "Upload", "data-tone": "note", hidden: true }, h("div"));
  const problem = problemLine();

  function progress(share) {
    bar.hidden = false;
    bar.ariaValueNow = Math.round(share * 100);
    bar.style.setProperty("--share", share);
  }

  async function send() {
    const [file] = chooser.files;
    if (!file) return;
    const name = nameFor(file);
    choose.disabled = true;
    const kept = await keep(library, name, "admin", problem, (replace) => upload(`${showPath(name)}?replace=${replace}`, file, progress));
    [chooser.value, choose.disabled, bar.hidden] = ["", false, true];
    if (kept) toast(`Uploaded ${kept.name}.`);
  }

  const about = h("p", { class: "quiet" }, "An xLights sequence (.fseq), or a show downloaded from a controller.");
  return card("From a file", about, choose, chooser, bar, problem);
}

/** The file's name, without its suffix and whatever would make it look like a path. */
const nameFor = ({ name }) =>
  name.normalize().replace(/\.[^.]*$/, "").replace(/[\p{Cc}\p{Cs}:/\\]/gu, "_").replace(/^[\s.]+|\s+$/g, "") || "show";
