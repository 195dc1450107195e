// Requests to our own server.

/** @typedef {Record<string, string | false | null | undefined>} Query Empty ones are not sent. */

/** @param {string} path @param {Query} [parameters] */
export function address(path, parameters = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value) query.append(name, value);
  return `v1/${path}${query.size ? `?${query}` : ""}`;
}

/**
 * The reply. If the request fails, it throws an Error whose message can be shown to the visitor.
 * @param {string} path
 * @param {Query} [parameters]
 * @param {AbortSignal} [signal]
 */
async function request(path, parameters, signal) {
  let reply;
  try {
    reply = await fetch(address(path, parameters), { signal });
  } catch (error) {
    throw signal?.aborted ? error : new Error("The server does not answer.");
  }
  if (reply.ok) return reply;
  /** @type {Partial<Api.Problem>} */
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered with status ${reply.status}.`);
}

/**
 * @template {keyof Api.Replies} Route
 * @param {Route} path
 * @param {Query} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Api.Replies[Route]>}
 */
export const get = async (path, parameters, signal) =>
  (await request(path, parameters, signal)).json();

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
