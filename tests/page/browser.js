// The little of a browser that the page's state needs. Import this before any of the page's modules.

export const storage = new Map();

Object.assign(globalThis, {
  location: new URL("http://localhost/"),
  history: { replaceState() {} },
  addEventListener() {},
  localStorage: {
    getItem: (key) => storage.get(key) ?? null,
    setItem: (key, text) => storage.set(key, text),
  },
});
