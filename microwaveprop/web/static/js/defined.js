// For values that the types allow to be missing, but that the page knows are there.

/**
 * The value itself. A missing one is a bug in the page, so it throws a TypeError.
 * @template T
 * @param {T | null | undefined} value
 */
export function defined(value) {
  if (value === null || value === undefined) throw new TypeError("A value is missing.");
  return value;
}
