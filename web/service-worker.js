// Keeps the whole site, so that it works offline. The build puts its list of files in front of this.
const CACHE = `lcdscope ${self.registration.scope} `;

self.addEventListener("install", (event) => {
  event.waitUntil(caches.open(CACHE + VERSION).then((cache) => cache.addAll(FILES)));
});

// A new version takes over only when no page of the old one is open, so each page keeps the chunks that it may yet load.
self.addEventListener("activate", (event) => {
  const isStale = (name) => name.startsWith(CACHE) && name !== CACHE + VERSION;
  const dropStale = async () => Promise.all((await caches.keys()).filter(isStale).map((name) => caches.delete(name)));
  event.waitUntil(dropStale().then(() => self.clients.claim()));
});

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname.slice(new URL(self.registration.scope).pathname.length) || "index.html";
  if (!FILES.includes(path)) return;
  const kept = () => caches.match(path, { cacheName: CACHE + VERSION, ignoreVary: true });
  // Files under assets/ are named by their content, so a kept one is never out of date.
  if (path.startsWith("assets/")) event.respondWith(kept().then((response) => response ?? fetch(request)));
  else event.respondWith(fetch(request).catch(kept));
});
