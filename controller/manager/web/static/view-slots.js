// The 512 slots of any universe, merged or as one source sends them.

import { repeat, request } from "./api.js";
import { button, card, field, h, keyedList, optionList, setText } from "./dom.js";
import { pagedList, statusRow } from "./parts.js";
import { state } from "./state.js";
import { count, protocolName } from "./words.js";

const SLOTS = 512;
const REFRESH_MS = 200;
const NUMBERINGS = { "": [1, 63999], artnet: [0, 32767] };

const sourceKey = ({ protocol, address, port, name }) => JSON.stringify([protocol, address, port, name]);

export function slotsView() {
  const number = h("input", { type: "number", inputmode: "numeric" });
  const numbering = h("select", {}, h("option", { value: "" }, "Universe"), h("option", { value: "artnet" }, "Art-Net address"));
  const levelsOf = h("select");
  const showChoices = optionList(levelsOf);
  const summary = h("p", { role: "status" });
  const strays = h("div", { class: "row" });
  const showStrays = keyedList(strays, ({ protocol, number }) => `${protocol} ${number}`, strayButton);
  const senders = pagedList("list", 8, sourceKey, () => statusRow(describeSender));
  const readers = pagedList("list", 8, (chain) => JSON.stringify(chain), () => statusRow(describeReader));
  const grid = slotGrid();

  const path = () => `/universes/${Number(number.value)}${numbering.value && `?protocol=${numbering.value}`}`;

  function step(by) {
    const [least, most] = NUMBERINGS[numbering.value];
    number.value = Math.max(least, Math.min(most, Math.round(Number(number.value)) + by));
  }

  function strayButton(stray) {
    const look = () => {
      numbering.value = stray.protocol === "artnet" ? "artnet" : "";
      number.value = stray.number;
    };
    return { element: button(`${protocolName(stray.protocol)} ${stray.number}, not patched`, look) };
  }

  async function refresh() {
    const [least, most] = NUMBERINGS[numbering.value];
    Object.assign(number, { min: least, max: most });
    if (!number.value || !number.validity.valid) return show(null, `Enter a number from ${least} to ${most}.`);
    const asked = path();
    try {
      const universe = await request("GET", asked);
      if (asked === path()) show(universe, inWords(universe));
    } catch (refusal) {
      show(null, refusal.message);
    }
  }

  function show(universe, words) {
    const { sources = [], chains = [], slots = [] } = universe ?? {};
    setText(summary, words);
    showChoices([["", "All sources, merged"], ...sources.map((source) => [sourceKey(source), source.name || source.address])]);
    senders.show(sources);
    readers.show(chains);
    const chosen = sources.find((source) => sourceKey(source) === levelsOf.value);
    grid.show(chosen?.slots ?? slots, chains);
  }

  const chooser = h("div", { class: "chooser" },
    field("Numbering", numbering),
    button("−", () => step(-1), { "aria-label": "Previous universe" }),
    field("Number", number),
    button("+", () => step(1), { "aria-label": "Next universe" }));
  const side = card("Universe", chooser, strays, summary, ...senders.elements, ...readers.elements);
  return {
    id: "slots",
    title: "Slots",
    outline: "M5 20v-7M10 20V5M15 20V10M20 20v-4",
    element: h("div", { class: "columns controls-first" }, side, card("Levels", field("Levels of", levelsOf), grid.element)),
    update() {
      showStrays(state.status.unpatched.filter(({ protocol }) => protocol !== "ddp").slice(0, 6));
      strays.hidden = !strays.firstChild;
    },
    enter() {
      number.value ||= state.layout.universes[0] ?? 1;
      return repeat(refresh, REFRESH_MS);
    },
  };
}

function inWords({ universe, patched, sources }) {
  const name = universe == null ? "This address" : `Universe ${universe}`;
  const arriving = sources.length ? `arriving from ${count(sources.length, "source")}` : "silent";
  return `${name} is ${patched ? "patched" : "not patched"} and ${arriving}.`;
}

const describeSender = (source) => ({
  name: source.name || source.address,
  state: source.winning ? ["good", "In control"] : ["idle", "Not shown"],
  detail: [
    `${protocolName(source.protocol)} from ${source.address}${source.port ? `, port ${source.port}` : ""}`,
    source.by_slot ? "priority by slot" : source.priority != null && `priority ${source.priority}`,
    count(source.length, "slot"),
    source.synced && "synced",
  ],
});

const describeReader = ({ name, first, last }) => ({ name, state: ["note", `Reads channels ${first}–${last}`], detail: [] });

function slotGrid() {
  const values = Array.from({ length: SLOTS }, () => h("b"));
  const cells = values.map((value, at) => h("li", {}, h("small", {}, `${at + 1}`), " ", value));
  return {
    element: h("ul", { class: "slots", "aria-label": "Channel and level of each slot" }, cells),
    show(levels, chains) {
      cells.forEach((cell, at) => {
        cell.classList.toggle("read", chains.some(({ first, last }) => first <= at + 1 && at + 1 <= last));
        const level = String(levels[at] ?? 0);
        if (values[at].textContent === level) return;
        values[at].textContent = level;
        cell.style.setProperty("--share", level / 255);
      });
    },
  };
}
