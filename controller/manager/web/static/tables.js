// The venue's boards and chains as lists to edit, and boards that wait to be adopted.

import { button, card, h, keyedList, setText, withCode } from "./dom.js";
import { finder, pagedList } from "./parts.js";
import { state } from "./state.js";
import { openTableForm } from "./table-form.js";
import { capital, sentence } from "./words.js";

const DETAILS = {
  board: ({ driver, serial, device, count }) => [driver, serial, device, count && `× ${count}`],
  chain: ({ board, port, chip, pixels, universe, count }) => [
    `${board}, port ${port}`, chip, pixels && `${pixels} pixels`, universe && `universe ${universe}`, count && `× ${count}`,
  ],
};

export function tables() {
  let forms;
  const edit = (kind, table) => openTableForm(forms, kind, table);
  const lists = [tableList("board", edit, () => ({})), tableList("chain", edit, nextChain)];
  const offers = h("ul", { class: "notices", "aria-live": "polite" });
  const showOffers = keyedList(offers, (board) => JSON.stringify(board), (board) => offer(board, edit));
  const hint = h("p", { class: "quiet" }, "Matrices, segments and supplies are edited as text.");
  const columns = h("div", { class: "columns controls-first" }, lists.map(({ element }) => element));
  const content = h("div", { class: "stack", hidden: true }, offers, columns, hint);
  return {
    element: h("div", {}, content),
    showOffers,
    show(fresh) {
      forms = fresh;
      content.hidden = !forms;
      if (forms) for (const list of lists) list.show(forms.tables);
    },
  };
}

/** A new chain starts like the last one, on the next port and the next free universe. */
export function nextChain() {
  const { chains, boards, universes } = state.layout;
  const last = chains.at(-1);
  const universe = universes.reduce((most, number) => Math.max(most, number), 0) + 1;
  if (!last) return { board: boards[0]?.name, port: 1, universe };
  return { board: last.board, port: last.port + 1, chip: last.chip, pixels: last.pixels, universe };
}

function tableList(kind, edit, startValues) {
  const detail = ({ values }) => DETAILS[kind](values).filter(Boolean).join(" · ");
  const rows = pagedList("list", 24, ({ values }) => values.name, ({ values: { name } }) => {
    const words = h("small");
    let table;
    const open = button("Edit", () => edit(kind, table), { "aria-label": `Edit ${kind} ${name}` });
    return {
      element: h("li", {}, h("div", {}, h("h3", {}, String(name)), words), open),
      update: (fresh) => setText(words, detail((table = fresh))),
    };
  });
  let all;
  const search = finder(`Find a ${kind}`, () => show(all));
  function show(fresh) {
    all = fresh;
    rows.show(search.filter(all[kind], (table) => `${table.values.name} ${detail(table)}`));
  }
  const add = button(`Add ${kind}`, () => edit(kind, { values: startValues() }), { class: "corner" });
  return { element: card(`${capital(kind)}s`, add, search.element, ...rows.elements), show };
}

function offer({ description, problem, values }, edit) {
  const element = h("li", { class: "notice", "data-tone": "note" },
    h("strong", {}, `Plugged in, but not in the venue: ${description}`),
    problem && h("p", {}, withCode(sentence(problem))),
    button("Adopt", () => edit("board", { values }), { class: "primary" }));
  return { element };
}
