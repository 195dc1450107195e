// Requests to our own server.

export function address(path, parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
  return `v1/${path}${query.size ? `?${query}` : ""}`;
}

/** The reply, or an Error whose message is fit to show. */
export async function request(path, parameters, signal) {
  let reply;
  try {
    reply = await fetch(address(path, parameters), { signal });
  } catch (error) {
    throw signal?.aborted ? error : new Error("The server does not answer.");
  }
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered with status ${reply.status}.`);
}

export const get = async (...parts) => (await request(...parts)).json();
