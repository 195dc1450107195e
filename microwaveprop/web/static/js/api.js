// Every request to our server: cancelled when outdated, and repeated when it may yet succeed.

/** @typedef {string | false | null | undefined} Parameter An empty one is not sent. */
/** @typedef {Record<string, Parameter | string[]>} Query A list repeats its parameter. */

const MOST_TRIES = 4; // while the server asks us to wait
const DOWN_STATUSES = [502, 503, 504]; // from a proxy, or for want of the database
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [2000, 30_000];
export const SILENT = "The server does not answer.";
const connection = new EventTarget();

/** The server's answer that it will not do this. The message is for the visitor. */
export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** The server is out of reach or busy, so the same request may succeed later. */
export class Outage extends Error {}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {string} path @param {Query} [parameters] */
export function address(path, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters))
    for (const value of [values].flat()) if (value) query.append(name, value);
  return `v1/${path}${query.size ? `?${query}` : ""}`;
}

/** Wake everything that waits for the server. */
export const connectionReturned = () => connection.dispatchEvent(new Event("back"));
addEventListener("online", connectionReturned);
/** Wake what keeps watch on the connection. */
export const requestFailed = () => connection.dispatchEvent(new Event("lost"));

/**
 * @param {number} ms
 * @param {AbortSignal} [signal] Ends the pause early.
 * @param {"back" | "lost"} [news] This news of the connection also ends it.
 * @returns {Promise<void>}
 */
export function pause(ms, signal, news) {
  return new Promise((resolve) => {
    const timer = setTimeout(end, ms);
    function end() {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      if (news) connection.removeEventListener(news, end);
      resolve();
    }
    signal?.addEventListener("abort", end);
    if (news) connection.addEventListener(news, end);
  });
}

/**
 * A network failure, before or within a reply, becomes an Outage.
 * @template T
 * @param {Promise<T>} transfer
 * @param {AbortSignal} [signal]
 */
async function arrived(transfer, signal) {
  const result = await transfer.catch(() => {
    signal?.throwIfAborted();
    throw new Outage(SILENT);
  });
  signal?.throwIfAborted();
  return result;
}

/** How long the reply asks us to wait, or NaN. @param {Response} reply */
function retryAfterMs({ headers }) {
  const text = headers.get("Retry-After") ?? "";
  return /^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now();
}

/**
 * A successful reply. It throws a Refusal or an Outage, or the signal's reason.
 * @param {string} url
 * @param {AbortSignal} [signal]
 */
async function request(url, signal) {
  for (let tries = 1; ; tries++) {
    const reply = await arrived(fetch(url, { signal }), signal);
    if (reply.ok) return reply;
    /** @type {Partial<Api.Problem>} */
    const { detail } = await reply.json().catch(() => ({}));
    const words = detail ?? `The server answered with status ${reply.status}.`;
    const waitMs = retryAfterMs(reply);
    if (Number.isNaN(waitMs)) {
      const isDown = DOWN_STATUSES.includes(reply.status);
      throw isDown ? new Outage(words) : new Refusal(words, reply.status);
    }
    await pause(waitMs, signal);
    signal?.throwIfAborted();
    if (tries === MOST_TRIES) throw new Outage(words);
  }
}

/** @param {string} url @param {AbortSignal} [signal] */
export const getJson = async (url, signal) => arrived((await request(url, signal)).json(), signal);

/**
 * @template {keyof Api.Replies} Route
 * @param {Route} path
 * @param {Query} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Api.Replies[Route]>}
 */
export const get = (path, parameters, signal) => getJson(address(path, parameters), signal);

/**
 * A picture or a download, with the name that the server gives it.
 * @param {string} url
 * @param {AbortSignal} [signal]
 */
export async function getFile(url, signal) {
  const reply = await request(url, signal);
  const name = reply.headers.get("Content-Disposition")?.match(/filename="?([^";]+)/)?.[1];
  const blob = await arrived(reply.blob(), signal);
  return new File([blob], name ?? "", { type: blob.type });
}

/**
 * An image that is ready to show.
 * @param {string} url
 * @param {AbortSignal} [signal]
 */
export async function getPicture(url, signal) {
  const picture = Object.assign(new Image(), { alt: "" });
  picture.src = URL.createObjectURL(await getFile(url, signal));
  await arrived(picture.decode(), signal).finally(() => URL.revokeObjectURL(picture.src));
  return picture;
}

/**
 * Run the task, and run it again after each Outage until it gets through or is cancelled.
 * `report` hears of every failure, with a sentence for the visitor.
 * @template T
 * @param {() => Promise<T>} task
 * @param {(message: string) => void} report
 * @param {AbortSignal} [signal]
 * @returns {Promise<T | undefined>} Nothing if it was refused or cancelled.
 */
export async function persist(task, report, signal) {
  for (let ms = FIRST_PAUSE_MS; !signal?.aborted; ms = Math.min(2 * ms, LONGEST_PAUSE_MS)) {
    try {
      return await task();
    } catch (error) {
      if (signal?.aborted) break;
      if (error instanceof Refusal) {
        report(error.message);
        break;
      }
      if (!(error instanceof Outage)) throw error; // a bug in the page
      requestFailed();
      report(`${error.message} Trying again…`);
    }
    await pause(ms, signal, "back");
  }
  return undefined;
}

/** Work of which only the latest matters: each call cancels the signal that the last one gave. */
export function latestOnly() {
  let current = new AbortController();
  return () => {
    current.abort();
    current = new AbortController();
    return current.signal;
  };
}

/**
 * Like `get` for one route, but it keeps its last reply, finished or not, until the query or the
 * version of the data changes. A slow answer thus survives a redrawing of the panel.
 * @template {keyof Api.Replies} Route
 * @param {Route} path
 */
export function keeper(path) {
  const begin = latestOnly();
  /** @type {{key: string, reply: Promise<Api.Replies[Route]>} | undefined} */
  let kept;
  /** @param {Query} parameters @param {string} version */
  return (parameters, version) => {
    const key = `${address(path, parameters)} ${version}`;
    if (kept?.key === key) return kept.reply;
    const reply = get(path, parameters, begin());
    kept = { key, reply };
    reply.catch(() => {
      if (kept?.reply === reply) kept = undefined;
    });
    return reply;
  };
}
