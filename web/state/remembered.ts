/** A small setting that outlives the page. Where storage is refused, it lasts as long as the page does. */
export function remembered<T>(name: string, initial: T): { get(): T; set(value: T): void } {
  const key = `lcdscope:${name}`;
  let current = initial;
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(key) ?? "null");
    if (stored !== null && typeof stored === typeof initial) current = stored as T;
  } catch {}
  return {
    get: () => current,
    set(value) {
      current = value;
      try {
        localStorage.setItem(key, JSON.stringify(value));
      } catch {}
    },
  };
}
