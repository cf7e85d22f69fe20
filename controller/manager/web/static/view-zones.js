// What the venue does by itself: its zones, looks and schedule, and the staff's way in.

import { h, withCode } from "./dom.js";
import { plain } from "./form.js";
import { state, watch } from "./state.js";
import { notice, noticeList } from "./venue.js";
import { sentence } from "./words.js";
import { looksPart } from "./zones-looks.js";
import { nowPart } from "./zones-now.js";
import { schedulePart } from "./zones-schedule.js";
import { staffPart } from "./zones-staff.js";

const OWN_TABLES = ["zone", "look", "playlist", "schedule", "site"];

export function zonesView() {
  const parts = [["", "Now", nowPart()], ["looks", "Looks", looksPart()], ["schedule", "Schedule", schedulePart()], ["staff", "Staff", staffPart()]]
    .map(([id, title, part]) => ({ ...part, id, tab: h("a", { href: `#zones${id && "/"}${id}` }, title) }));
  const outcome = noticeList();
  const element = h("div", { class: "stack" }, h("div", { class: "subtabs" }, parts.map(({ tab }) => tab)), outcome, parts.map((part) => part.element));
  let current;

  watch(["layout", "session", "saved"], () => !element.hidden && current?.refresh());
  watch(["saved"], () => {
    const { notes, warnings } = state.saved;
    outcome.replaceChildren(...notes.map((note) => notice("note", note)), ...warnings.filter(({ keys }) => OWN_TABLES.includes(keys[0])).map(warning));
  });

  return {
    id: "zones",
    title: "Zones",
    outline: "M4 4h9v7H4zM16 4h4v16h-4zM4 14h9v6H4z",
    element,
    enter([id]) {
      current = parts.find((part) => part.id === id) ?? parts[0];
      for (const part of parts) {
        part.element.hidden = part !== current;
        part.tab.ariaCurrent = part === current ? "page" : null;
      }
      return current.enter();
    },
  };
}

function warning({ subject, problem, remedy }) {
  const where = plain(subject).replace(/^schedule/, "window");
  return notice("warn", sentence(`${where}: ${plain(problem)}`), h("p", {}, withCode(sentence(plain(remedy)))));
}
