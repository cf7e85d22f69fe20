// Changing the venue file, and saying what came of it.

import { button, h, withCode } from "./dom.js";
import { requestAs } from "./session.js";
import { set } from "./state.js";
import { toast } from "./toast.js";
import { sentence } from "./words.js";

const MOST_SHOWN = 20;

/** Sends a change. What the controller saved becomes `state.saved`; a refusal is thrown. */
export async function change(done, method, path, body, etag) {
  set({ saved: await requestAs("admin", method, `/venue${path}`, body, etag) });
  toast(done);
}

export const notice = (tone, headline, ...rest) =>
  h("li", { class: "notice", "data-tone": tone }, h("strong", {}, withCode(headline)), ...rest);

/** With `goTo`, a fault that has a line gets a button that leads there. */
export function faultNotices(faults, tone, goTo) {
  const notices = faults.slice(0, MOST_SHOWN).map(({ line, subject, problem, remedy }) =>
    notice(tone, sentence([line && `line ${line}`, subject, problem].filter(Boolean).join(": ")),
      h("p", {}, withCode(sentence(remedy))),
      line && goTo ? button(`Go to line ${line}`, () => goTo(line)) : null));
  if (faults.length > MOST_SHOWN) notices.push(notice(tone, `And ${faults.length - MOST_SHOWN} more.`));
  return notices;
}

export const refusalNotices = ({ message, faults = [] }, goTo) =>
  faults.length ? faultNotices(faults, "bad", goTo) : [notice("bad", message)];

export const noticeList = () => h("ul", { class: "notices", "aria-live": "polite" });
