// Keeps one whole version of the site for use without a network.
//
// The page itself comes from the network when there is one, and every other file has its hash in its name, so
// versions cannot mix. A new worker waits until the old version's tabs are closed before it drops their files.

declare const self: ServiceWorkerGlobalScope;
declare const VERSION: string;
declare const FILES: string[];

// Other copies of the site may share this origin.
const PREFIX = `mcnp ${self.registration.scope} `;
const CACHE = PREFIX + VERSION;
const PATIENCE_MS = 3000;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: file === "index.html" ? "no-cache" : "default" })));
  // A deployment may have come between the two downloads.
  const page = await (await cache.match("index.html"))?.text();
  if (!FILES.filter((file) => /\.(js|css|wasm)$/.test(file)).every((file) => page?.includes(file))) {
    await caches.delete(CACHE);
    throw new Error("the site changed while it was being stored");
  }
}

async function activate(): Promise<void> {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all([...outdated.map((name) => caches.delete(name)), self.clients.claim()]);
}

async function page(request: Request): Promise<Response> {
  const fresh = await fetch(request.url, {
    cache: "no-cache",
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => undefined);
  if (fresh && fresh.status < 500) return fresh;
  const stored = await caches.match("index.html", { cacheName: CACHE });
  // Some hosts redirect index.html to its folder, and a navigation refuses a response that was redirected.
  return stored ? new Response(stored.body, { headers: { "Content-Type": "text/html" } }) : Response.error();
}

async function file(request: Request): Promise<Response> {
  return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const isPage = event.request.mode === "navigate" && /\/(index(\.html)?)?$/.test(new URL(event.request.url).pathname);
  event.respondWith(isPage ? page(event.request) : file(event.request));
});

export {};
