// A passing message about what the user just did.

import { setMessage } from "./dom.js";

const SHOWN_MS = { good: 4000, bad: 10000 };
const element = document.getElementById("toast");
let timer;

export function toast(text, tone = "good") {
  setMessage(element, text);
  element.dataset.tone = tone;
  clearTimeout(timer);
  timer = setTimeout(() => element.replaceChildren(), SHOWN_MS[tone]);
}
