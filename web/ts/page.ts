// Starts the wasm module, and gives it what is easier said in the browser's own language.
// `web/src/browser.rs` declares these functions for Rust.

import { onConnect } from "./connect.ts";
import { Editor } from "./editor.ts";
import { copy, download, onDrop, pickFile } from "./files.ts";
import { showDefinitions } from "./terms.ts";
import { focusOn, reveal, Viewport, watchVisibility } from "./viewport.ts";

const names = document.getElementById("module")?.dataset ?? {};
const glue = new URL(names.glue ?? "", location.href).href;
const workerUrl = document.querySelector<HTMLElement>("script[data-worker]")?.dataset.worker ?? "";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(names.wasm ?? "");
  // Streaming insists on this type, which not every static server knows.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

async function start(): Promise<void> {
  const [module, { default: init }] = await Promise.all([compile(), import(glue)]);
  // A worker runs the very module that the page runs, so it is downloaded once and cannot be of another version.
  const spawnWorker = (): Worker => {
    const worker = new Worker(workerUrl, { type: "module" });
    worker.postMessage({ glue, module });
    return worker;
  };
  const playground = { Editor, Viewport, copy, download, focusOn, onConnect, onDrop, pickFile, reveal, spawnWorker, watchVisibility };
  Object.assign(globalThis, { playground });
  showDefinitions();
  await init({ module_or_path: module });
}

function keepOffline(): void {
  try {
    navigator.serviceWorker.register("./service-worker.js").catch(() => {});
  } catch {
    // Plain HTTP and sandboxed frames have no service workers. The page then just needs its network.
  }
}

start().then(keepOffline, (error: unknown) => {
  document.getElementById("app")?.replaceChildren(`The playground could not start: ${error}`);
});
