// What the page knows about the controller. The shapes are those of docs/api.md.

export const state = {
  reachable: null, // null until the first attempt ends
  heardAt: null,
  status: null,
  layout: null,
  preview: null,
  session: null,
  saved: null, // the answer to the last change of the venue file
};

const listeners = [];

/** Calls `listener` whenever one of these keys of the state is set. */
export const watch = (keys, listener) => listeners.push({ keys, listener });

export function set(changes) {
  Object.assign(state, changes);
  for (const { keys, listener } of listeners) if (keys.some((key) => key in changes)) listener();
}
