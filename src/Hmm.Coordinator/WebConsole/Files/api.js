// The coordinator's routes. Addresses are relative, so the console also works under a proxy's prefix.

/** Kept until the tab is closed. */
export const apiKey = {
  get: () => sessionStorage.getItem('hmm-key'),
  set: key => sessionStorage.setItem('hmm-key', key),
  forget: () => sessionStorage.removeItem('hmm-key'),
};

/** A request that failed. Its status is 0 if no answer came. */
export class Problem extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** Sends a form or a file as it is and any other body as JSON, and returns the response if it is a success. */
export async function send(method, path, body) {
  const headers = apiKey.get() ? { Authorization: `Bearer ${apiKey.get()}` } : {};
  if (body && !(body instanceof FormData || body instanceof File)) {
    headers['Content-Type'] = 'application/json';
    body = JSON.stringify(body);
  }

  const response = await fetch(`v1/${path}`, { method, headers, body }).catch(() => {
    throw new Problem(0, 'The server does not answer. Check that hmm serve is still running.');
  });
  if (response.ok) {
    return response;
  }

  // With a key, 403 means that it is the tagging key, which cannot list anything.
  if (response.status === 401 || (response.status === 403 && apiKey.get())) {
    dispatchEvent(new Event('keyrefused'));
  }

  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail ?? `The server answered ${response.status}. Its log says why.`);
}

export const get = async path => (await send('GET', path)).json();

export const post = async (path, body) => (await send('POST', path, body)).json();

/** Saves what a route gives. A plain link would not do, as it cannot carry the key. */
export async function download(path, name) {
  const link = document.createElement('a');
  const file = await (await send('GET', path)).blob();
  link.href = URL.createObjectURL(file);
  link.download = file.type.includes('parquet') ? name.replace(/\.txt$/, '.parquet') : name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
