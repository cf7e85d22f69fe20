// Opens the form for a table of the venue file, from anywhere on the page.

import { Refusal, tryToGet } from "./api.js";
import { openLookForm } from "./look-form.js";
import { openPlaylistForm } from "./playlist-form.js";
import { requestAs } from "./session.js";
import { openSiteForm } from "./site-form.js";
import { openTableForm } from "./table-form.js";
import { nextChain } from "./tables.js";
import { toast } from "./toast.js";
import { openWindowForm } from "./window-form.js";
import { openZoneForm } from "./zone-form.js";

const FORMS = {
  board: async (forms) => openTableForm(forms, "board", { values: (await tryToGet("/adoptable"))?.boards[0]?.values ?? {} }),
  chain: (forms) => openTableForm(forms, "chain", { values: nextChain() }),
  zone: openZoneForm,
  look: openLookForm,
  playlist: openPlaylistForm,
  site: (forms, table) => openSiteForm(forms, forms.tables.site[0] ?? table),
  schedule: openWindowForm,
};
let opening = false;

/** A venue that names no zones is one, which gets its table when it is first edited. */
const unwrittenZone = (forms, kind, name) =>
  kind === "zone" && !forms.tables.zone.length && { values: { name, chains: forms.chain_names.map(([whole]) => whole) } };

/** `which` is a table's name or its index; without it, a new one. It asks for the password if need be. */
export async function edit(kind, which) {
  if (opening) return;
  opening = true;
  try {
    const forms = await requestAs("admin", "GET", "/venue/forms");
    const isIt = ({ index, values }) => index === which || String(values.name).trim().normalize() === String(which).normalize();
    const table = which === undefined ? { values: {} } : forms.tables[kind].find(isIt) ?? unwrittenZone(forms, kind, which);
    if (!table) throw new Refusal("The venue file no longer has this. Reload it under Setup.");
    await FORMS[kind](forms, table);
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    toast(refusal.message, "bad");
  } finally {
    opening = false;
  }
}
