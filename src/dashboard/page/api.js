/** Calls the API. Throws the server's reason if it refuses. */
export async function request(path, { headers, ...options } = {}) {
  // A browser logs every 4xx as an error of the page, which a refused write is not.
  const response = await fetch(`api/${path}`, { ...options, headers: { ...headers, prefer: "refusal-status=200" } })
    .catch(() => Promise.reject(new Error("The simulation does not answer.")));
  if (response.status < 400 && !response.headers.has("refusal-status")) return response;
  const { error = response.statusText, hint } = await response.json().catch(() => ({}));
  throw new Error(hint ? `${error}. ${hint}` : error);
}

export async function call(method, path, body) {
  return await (await request(path, { method, body: JSON.stringify(body) })).json();
}

export function write(address, value) {
  return call("PUT", `signals/${encodeURIComponent(address)}`, { value });
}
