// The form for a zone: its chains, its fade, which shows staff see, and its console address.

import { request } from "./api.js";
import { h } from "./dom.js";
import { openForm } from "./form.js";
import { choiceInput, follow, group, numberInput, readAll, textInput, tick } from "./inputs.js";

export async function openZoneForm(forms, table) {
  const { values } = table;
  const { shows } = await request("GET", "/shows");
  const inputs = {
    name: textInput("name", "Name", values.name),
    chains: chainTicks(forms, table),
    fade_s: numberInput("fade_s", "Fade (seconds)", values.fade_s, "How long each change takes.", { placeholder: 1 }),
    shows: showTicks(shows.map(({ name }) => name), values.shows),
    control: controlAddress(values.control),
  };
  const { name, chains, fade_s: fade, shows: offered, control } = inputs;
  const note = !forms.tables.zone.length && h("p", { class: "quiet" }, "Until now all chains were one zone. Those that you leave out will need a zone of their own.");
  const content = [h("div", { class: "form" }, name.element, fade.element), chains.element, note, offered.element, control.element];
  openForm(forms, "zone", table, { content, read: () => readAll(inputs) });
}

/** What is ticked, in the order that the file has, and then in the order shown. */
function ticked(ticks, given) {
  const names = ticks.filter(({ control, element }) => control.checked && !element.hidden).map(({ name }) => name);
  return [...new Set([...given.filter((name) => names.includes(name)), ...names])];
}

/** A counted chain can be ticked whole, or chain by chain. */
function chainTicks(forms, { index, values }) {
  const given = values.chains ?? [];
  const others = forms.tables.zone.filter((zone) => zone.index !== index);
  const owners = new Map(others.flatMap(({ values: zone }) => (zone.chains ?? []).map((chain) => [chain, zone.name])));
  const known = new Set(forms.chain_names.flat());
  const families = [...forms.chain_names, ...given.filter((name) => !known.has(name)).map((name) => [name])].map(([whole, ...members]) => {
    const one = (name, related, note) => {
      const owner = related.map((each) => owners.get(each)).find(Boolean);
      const made = tick(name, given.includes(name), owner ? `in ${owner}` : note);
      made.control.disabled = Boolean(owner) && !made.control.checked;
      return { ...made, name };
    };
    return [one(whole, [whole, ...members], members.length && `all ${members.length}`), ...members.map((name) => one(name, [name, whole]))];
  });
  const ticks = families.flat();
  const list = h("div", { class: "ticks" }, ticks.map(({ element }) => element));
  follow(list, () => {
    for (const [whole, ...members] of families) for (const { element } of members) element.hidden = whole.control.checked;
    ticks.find(({ control }) => !control.disabled)?.control.setCustomValidity(ticked(ticks, given).length ? "" : "Tick at least one chain.");
  });
  const none = !ticks.length && h("small", {}, "There are no chains yet. Add one under Setup.");
  return { element: group("chains", "Chains", list, none), read: () => ticked(ticks, given) };
}

function controlAddress(given = {}) {
  const universe = numberInput("control.universe", "Universe", given.universe, "Leave it empty for none.");
  const channel = numberInput("control.channel", "First channel", given.channel, "The zone takes 16 channels.", { placeholder: 1 });
  const read = () => (universe.read() === null ? null : { universe: universe.read(), channel: channel.read() ?? 1 });
  return { element: group("control", "As a console's fixture", h("div", { class: "form" }, universe.element, channel.element)), read };
}

function showTicks(names, listed) {
  const given = (listed ?? []).map((name) => names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
  const which = choiceInput("Shows that staff see", [["all", "All shows"], ["some", "Only some"]], listed ? "some" : "all");
  const ticks = [...new Set([...given, ...names])].map((name) => ({ ...tick(name, given.includes(name)), name }));
  const list = h("div", { class: "ticks" }, ticks.map(({ element }) => element));
  follow(which.element, () => (list.hidden = which.read() === "all"));
  return { element: group("shows", "Staff see", which.element, list), read: () => (list.hidden ? null : ticked(ticks, given)) };
}
