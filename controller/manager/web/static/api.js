// Requests to the controller.

const PATIENCE_MS = 20000;

/** `status` is 0 if there was no answer. */
export class Refusal extends Error {
  constructor(message, status = 0, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

export const CHANGED_ELSEWHERE = 412;

export async function request(method, path, body, etag) {
  const headers = {};
  if (body) headers["Content-Type"] = "application/json";
  if (etag) headers["If-Match"] = etag;
  const options = { method, headers, body: body && JSON.stringify(body), cache: "no-store" };
  let response, answer;
  try {
    response = await fetch(`/api/v1${path}`, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    answer = await response.json();
  } catch {
    throw unanswered(response?.status);
  }
  if (!response.ok) throw new Refusal(answer.error, response.status, answer.faults);
  return answer;
}

/** Sends a file. Not with `fetch`, which tells nothing of its progress. */
export function upload(path, file, onprogress) {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open("PUT", `/api/v1${path}`);
    sending.responseType = "json";
    sending.upload.onprogress = ({ loaded, total }) => onprogress(total ? loaded / total : 0);
    sending.onloadend = () => {
      const { status, response } = sending;
      if (!response) reject(unanswered(status));
      else if (status === 200) resolve(response);
      else reject(new Refusal(response.error, status));
    };
    sending.send(file);
  });
}

function unanswered(status) {
  const message = status
    ? `The controller's answer (${status}) cannot be read. Try again.`
    : "The controller did not answer. Check the network, then try again.";
  return new Refusal(message, status);
}

/** For requests that are repeated anyway: a failure gives null. */
export const tryToGet = (path) => request("GET", path).catch(() => null);

/** Runs `step` now and `ms` after each run ends, until the returned function is called. */
export function repeat(step, ms) {
  let timer;
  let stopped = false;
  const run = async () => {
    if (!document.hidden) await step();
    if (!stopped) timer = setTimeout(run, ms);
  };
  run();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
