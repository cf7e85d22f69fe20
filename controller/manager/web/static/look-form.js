// The form for a look: a colour, a white, or an effect with the settings that it uses.

import { request } from "./api.js";
import { ofHex, toHex } from "./colours.js";
import { button, field, h, setText } from "./dom.js";
import { keyed, openForm } from "./form.js";
import { choiceInput, follow, group, sliderInput, textInput } from "./inputs.js";
import { preview } from "./preview.js";
import { capital } from "./words.js";

const WARM = [255, 160, 60];
const MOST_COLOURS = 16;
const WAYS = ["right", "down and right", "down", "down and left", "left", "up and left", "up", "up and right"];
const times = (factor) => (factor ? `${factor} ×` : "Still");
const way = (degrees) => (degrees % 45 ? `${degrees}°` : `${capital(WAYS[degrees / 45])}, ${degrees}°`);
const levels = (colour) => (typeof colour === "string" ? ofHex(colour) : colour);

export async function openLookForm(forms, table) {
  const { effects } = await request("GET", "/effects");
  const values = { ...table.values, ...forms.respelt.look[table.index] };
  const name = textInput("name", "Name", values.name);
  const first = values.effect ? "effect" : values.colour_temperature_k ? "white" : "colour";
  const kind = choiceInput("Kind of look", [["colour", "Colour"], ["white", "White"], ["effect", "Effect"]], first);
  const colour = swatch(values.colour ?? WARM);
  const kelvin = sliderInput("colour_temperature_k", "Colour temperature", values.colour_temperature_k ?? 2700,
    { min: 2000, max: Math.max(10000, values.colour_temperature_k ?? 0), step: 100, say: (k) => `${k} K`, className: "kelvin" });
  const pictures = effects.map((each) => [each.name, h("img", { src: each.picture, alt: "" }), capital(each.name)]);
  const effect = choiceInput("Effect", pictures, values.effect ?? effects[0].name, "pictures");
  const chosen = () => effects.find((each) => each.name === effect.read()) ?? effects[0];
  const summary = h("small");
  const settings = {
    colours: palette(values.colours, () => chosen().colours),
    speed: sliderInput("speed", "Speed", values.speed, { min: 1 / 32, max: 16, bottom: 0, step: 0.1, usual: 1, log: true, say: times }),
    size: sliderInput("size", "Size", values.size, { min: 1 / 16, max: 16, step: 0.1, usual: 1, log: true, say: times }),
    direction: sliderInput("direction", "Direction", ((values.direction ?? 0) + 360) % 360, { min: 0, max: 345, step: 15, usual: 0, say: way }),
  };
  const panels = {
    colour: keyed("colour", field("Colour of the light", colour.control)),
    white: kelvin.element,
    effect: h("div", { class: "stack" }, group("effect", "Effect", effect.element, summary), Object.values(settings).map(({ element }) => element)),
  };
  const uses = (key) => kind.read() === "effect" && chosen().settings.includes(key);
  const read = () => ({
    name: name.read(),
    colour: kind.read() === "colour" ? colour.read() : null,
    colour_temperature_k: kind.read() === "white" ? kelvin.read() : null,
    effect: kind.read() === "effect" ? chosen().name : null,
    ...Object.fromEntries(Object.entries(settings).map(([key, input]) => [key, uses(key) ? input.read() : null])),
  });

  const controls = h("div", { class: "stack" }, name.element, kind.element, Object.values(panels));
  follow(controls, () => {
    for (const [key, panel] of Object.entries(panels)) panel.hidden = key !== kind.read();
    for (const [key, { element }] of Object.entries(settings)) element.hidden = !uses(key);
    setText(summary, chosen().summary);
  });
  effect.element.addEventListener("input", settings.colours.draw);
  const picture = preview("look", read);
  const content = [h("div", { class: "previewed" }, picture.element, controls)];
  picture.start(openForm(forms, "look", table, { content, read, size: "wide" }));
}

/** A colour stays as the file has it until it is changed, and then keeps its level for a white LED. */
function swatch(colour, label) {
  const control = h("input", { type: "color", value: toHex(levels(colour)), "aria-label": label });
  const shown = control.value;
  return { control, read: () => (control.value === shown ? colour : [...ofHex(control.value), ...levels(colour).slice(3)]) };
}

/** Until a colour is changed it shows the effect's own, and reads as null. */
function palette(given, usual) {
  let own = given ?? null;
  const row = h("div", { class: "row palette" });

  function draw() {
    const swatches = (own ?? usual()).map((colour, at) => swatch(colour, `Colour ${at + 1}`));
    const now = () => swatches.map(({ read }) => read());
    const take = (next) => (event) => {
      own = next();
      draw();
      row.querySelector(`[aria-label="${event.target.ariaLabel}"]:enabled`)?.focus();
    };
    for (const { control } of swatches) control.addEventListener("input", () => (own = now()));
    row.replaceChildren(
      ...swatches.map(({ control }) => control),
      button("+", take(() => [...now(), now()[0]]), { "aria-label": "Add a colour", disabled: swatches.length >= MOST_COLOURS }),
      button("−", take(() => now().slice(0, -1)), { "aria-label": "Remove the last colour", disabled: swatches.length < 2 }),
      button("Reset", take(() => null), { "aria-label": "Reset to the effect's own colours" }));
  }

  draw();
  return { element: group("colours", "Colours", row), read: () => own, draw };
}
